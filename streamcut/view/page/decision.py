"""The sentences at the top of the page: the target, who misses it, and what the works do to that."""

from collections.abc import Iterator

from streamcut.base.errors import listed
from streamcut.base.words import counted
from streamcut.model.traffic import Services
from streamcut.model.works import Improvement
from streamcut.view.page.asking import Asked
from streamcut.view.page.parts import Page, number, sentence

MOST_NAMED = 3  # of the services that miss


def decision_of(page: Page, asked: Asked, plan: Improvement | None) -> Iterator[str]:
    services = page.services
    has_targets = services is not None and services.missing is not None
    if services and has_targets:
        yield _on_targets(services, plan)
    if plan and not (has_targets and plan.by == "missing" and not plan.goal):
        yield _on_the_measure(asked, plan)
    if services and (missing := [row.name for row in services.services if row.meets is False]):
        yield f"Below the target: {listed(missing, MOST_NAMED)}."
    if worst := next((row for table in page.weak for row in table.rows), None):
        yield f"The largest risk is {worst.name} ({worst.about})."


def _with_the_works(plan: Improvement) -> str:
    these = "this work" if len(plan.chosen) == 1 else f"these {len(plan.chosen):,} works"
    return f"with {these}, for {plan.cost:,.10g}"


def _on_targets(services: Services, plan: Improvement | None) -> str:
    judged = [row for row in services.services if row.target is not None]
    target, *other_targets = {row.target or 0.0 for row in judged}
    named = "the target" if other_targets else f"{100 * target:.12g}%"
    count = services.missing or 0
    text = (
        f"{counted(count, 'service') if count else 'No service'} {'miss' if count > 1 else 'misses'} {named}"
    )
    if unsure := sum(row.meets is None for row in judged):
        text += f", and {unsure:,} may"
    if plan and plan.chosen and plan.missing_after is not None:
        left = plan.missing_after
        text += f"; {_with_the_works(plan)}, {f'{left:,}' if left else 'none'} {'do' if left > 1 else 'does'}"
    return f"{text}."


def _on_the_measure(asked: Asked, plan: Improvement) -> str:
    unit = asked.by.unit(asked.problem)

    def figure(value: float) -> str:
        return f"{number(value)} {unit}".rstrip()

    text = f"{sentence(asked.by.title(asked.problem))}: {figure(plan.before)} today"
    if plan.chosen:
        text += f", and {figure(plan.after)} {_with_the_works(plan)}"
    if plan.goal is not None:
        text += f". That {'meets' if plan.reached else 'misses'} the goal of {figure(plan.goal)}"
    return f"{text}."
