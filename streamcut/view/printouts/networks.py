"""The printouts of `info` and `benchmarks`."""

from streamcut.api.calls import Answer
from streamcut.base.quoting import aligned, printable
from streamcut.view.printouts.printout import Printout, Wish


def of_info(answer: Answer, wish: Wish) -> Printout:
    from streamcut.view.facts import fact_rows, facts

    if answer.details:
        from streamcut.view.printouts.explanations import explanation_record, explanation_text

        records = [explanation_record(found, answer.problem, answer.asking) for found in answer.details]
        return Printout(record={"explained": records}, text="\n".join(map(explanation_text, records)))
    if wish.format == "json":
        return Printout(record=facts(answer.problem))
    return Printout(fact_rows(answer.problem))


def of_built_in(answer: Answer, wish: Wish) -> Printout:
    records = [
        {
            "network": name,
            "nodes": network and len(network.nodes),
            "arcs": network and len(network.arcs),
            "description": description,
        }
        for name, (network, description) in answer.result.items()
    ]
    rows = [["" if cell is None else str(cell) for cell in record.values()] for record in records]
    return Printout(
        record={"rows": records}, text=aligned([["network", "nodes", "arcs", "what it is"], *rows])
    )


def of_examples(answer: Answer, wish: Wish) -> Printout:
    folder = printable(answer.result)
    return Printout(text=f"The examples are in {folder}. Try: streamcut supply {folder}/feeder.yaml\n")
