"""Sets that are joined two at a time, each known by its leader (union-find)."""


class Partition:
    """Every number begins in a set of its own."""

    def __init__(self) -> None:
        self._above: dict[int, int] = {}  # of each that is no leader

    def leader(self, member: int) -> int:
        above = self._above
        while member in above:
            parent = above[member]
            if parent not in above:
                return parent
            above[member] = above[parent]  # which halves the way for the next time
            member = above[parent]
        return member

    def join(self, one: int, other: int) -> None:
        """The leader of `other` then leads both."""
        follower = self.leader(one)
        leader = self.leader(other)
        if follower != leader:
            self._above[follower] = leader

    def copy(self) -> "Partition":
        copy = Partition()
        copy._above = dict(self._above)
        return copy
