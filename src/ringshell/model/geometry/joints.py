"""How a head meets the wall that it closes, and which motions the two then share.

A head that is not welded is only pressed home. Friction is not relied on, so it passes no moment and may slide.
"""

from dataclasses import dataclass

from ringshell.model.errors import InputError
from ringshell.model.geometry.meridian import Wall
from ringshell.model.structure import HELD, JointName, Motion, Segment


@dataclass(frozen=True)
class Joint:
    """The two walls meet on the circle (``x``, ``radius``). A welded dome needs none: it is one with its tube."""

    kind: JointName
    head: int  # index into the hull's walls
    tube: int  # the wall that the head stands on, which may be another head
    x: float
    radius: float
    lets_warp: bool

    @property
    def at_start(self) -> bool:
        return self.head < self.tube

    def shared(self, n: int) -> tuple[Motion, ...]:
        """The motions of harmonic n that are the same on both sides.

        A tube that buckles can rock off a flat cap, so its end is left free to warp. A dome and its tube are both
        flexible, and stay in contact. No head spins or slides off as a whole: the hoop motion at n = 0 and 1.
        """
        if self.kind == "welded":
            return HELD["clamped"]
        ties: dict[Motion, bool] = {
            "axial": n < 2 or not self.lets_warp,
            "radial": self.kind == "plug",
            "hoop": n == 0 or (n == 1 and self.kind == "seated"),
        }
        return tuple(motion for motion, tied in ties.items() if tied)


def joints_of(segments: tuple[Segment, ...], walls: tuple[Wall, ...]) -> tuple[Joint, ...]:
    """From the start of the hull to its end."""
    if len(segments) == 1 and segments[0].joint is not None:
        raise InputError(
            f"segment[0].joint = {segments[0].joint!r}, but the head stands alone: remove it, and say under [ends] "
            "what holds its edge"
        )
    found = (_joint(segments, walls, after) for after in range(1, len(walls)))
    return tuple(joint for joint in found if joint is not None)


def _joint(segments: tuple[Segment, ...], walls: tuple[Wall, ...], after: int) -> Joint | None:
    """The joint between wall ``after`` and the one before it."""
    if walls[after - 1].segment == walls[after].segment:
        return None
    given = {segments[wall.segment].joint for wall in walls[after - 1 : after + 1]} - {None}
    if len(given) > 1:
        raise InputError(
            f"segment[0].joint = {segments[0].joint!r} and segment[1].joint = {segments[1].joint!r} are the same "
            "joint: keep one"
        )
    kind = given.pop() if given else None
    sides = {after - 1: 1.0, after: 0.0}
    head, tube = sorted(sides, key=lambda index: (walls[index].shape != "flat", not walls[index].is_head))
    flat = walls[head].shape == "flat"
    if kind in (None, "welded") and not flat:
        return None
    bearing = tube if flat else min(sides, key=lambda index: float(walls[index].thickness(sides[index])))
    at = walls[bearing].curve.at(sides[bearing])
    return Joint(kind or "welded", head, tube, float(at.x), float(at.r), flat and not walls[tube].is_head)
