"""Which steps of a test are done, ready or blocked, and why."""

from dataclasses import dataclass
from typing import Literal

from midgrey.presenter.live import ENDED, State
from midgrey.study.clips import pairs_needed
from midgrey.study.plan import TRAINING, session_name
from midgrey.tasks.material.inventory import Inventory, pairs_in_use
from midgrey.tasks.overview import Overview
from midgrey.tasks.room.outputs import picture_output, unplugged
from midgrey.tasks.run.status import GroupStatus, Status
from midgrey.words import counted


@dataclass(frozen=True)
class Step:
    """The state of one step of the side bar, and the reason for it."""

    state: Literal["done", "ready", "under way", "blocked", "fault", "optional"]
    reason: str
    needs: str = ""
    """The step that blocks this one."""


def steps(
    overview: Overview, inventory: Inventory | None, live: State | None, screens: int
) -> dict[str, Step]:
    """The state of every step, by its key."""
    found = {
        "study": _study(overview),
        "material": _material(overview, inventory),
        "plan": _plan(overview),
        "viewers": _viewers(overview.status),
        "room": _room(overview, screens),
        "calibration": _calibration(overview),
        "paper": _paper(overview),
    }
    return found | {"run": _run(overview, live, found), "results": _results(overview)}


def due_session(group: GroupStatus) -> int | None:
    return TRAINING if group.needs_training else group.next_session


def due_group(status: Status, live: State | None) -> GroupStatus | None:
    """The group to run next: the one that sat last, if it has sessions left, or else the first that has.

    When all have finished, it is one with a viewer who has a session to make up.
    """
    left = [group for group in status.groups if group.next_session]
    behind = {each.viewer.group for each in status.viewers if each.missed}
    left = left or [group for group in status.groups if group.group in behind]
    return min(left, key=lambda group: live is None or group.group != live.group, default=None)


def _study(overview: Overview) -> Step:
    settings = overview.study.settings
    if overview.fault:
        return Step("fault", "It can no longer be read")
    if overview.status.warnings:
        return Step("fault", "It differs from the frozen plan")
    if not overview.is_writable:
        return Step("fault", "The folder is read-only")
    return Step("done", f"{overview.study.method.abbreviation}, {settings.preset}")


def _material(overview: Overview, inventory: Inventory | None) -> Step:
    settings = overview.study.settings
    sources, hrcs = settings.material.sources, settings.material.hrcs
    if not (sources and hrcs):
        return Step("ready", "Choose a folder of clips")
    if inventory is None:
        return Step("under way", "The clips are not checked yet")
    needed = set(pairs_needed(overview.plan.trials)) if overview.plan else pairs_in_use(settings)
    if faults := needed & inventory.faults.keys():
        return Step(
            "fault",
            f"{counted(len(faults), 'clip')} {'missing' if faults <= inventory.missing else 'at fault'}",
        )
    return Step("done", f"{counted(len(sources), 'source')} × {counted(len(hrcs), 'HRC')}")


def _plan(overview: Overview) -> Step:
    settings = overview.study.settings
    if overview.plan:
        sessions = counted(overview.plan.settings.design.sessions, "session")
        return Step("done", f"{counted(overview.status.tests, 'trial')} in {sessions}")
    if not (settings.material.sources and settings.material.hrcs):
        return Step("blocked", "Needs the clips", "material")
    return Step("ready", "Order the trials")


def _viewers(status: Status) -> Step:
    if not status.viewers:
        return Step("ready", f"{counted(status.needed, 'valid viewer')} needed")
    if status.to_enroll:
        return Step("under way", f"{len(status.viewers)} enrolled, {status.to_enroll} more needed")
    return Step("done", f"{len(status.viewers)} in {counted(len(status.groups), 'group')}")


def _room(overview: Overview, screens: int) -> Step:
    if overview.room_fault:
        return Step("fault", "room.toml has a fault")
    if unplugged(overview.room, screens):
        return Step("fault", "A screen is not connected")
    kind, _, number = picture_output(overview.room, screens).partition(":")
    return Step(
        "done", f"Picture on {'SDI card' if kind == 'sdi' else kind} {number}" if number else "No picture"
    )


def _calibration(overview: Overview) -> Step:
    """The state of the Calibration step.

    A session can run without it, so it is never the step that is due.
    """
    verdicts = list(overview.monitors.values())
    if not verdicts:
        return Step("optional", "No monitor verified yet")
    if lacking := len(verdicts) - verdicts.count("passes"):
        return Step("under way", f"{counted(lacking, 'monitor')} not passed")
    return Step("done", f"{counted(len(verdicts), 'monitor')} verified")


def _paper(overview: Overview) -> Step:
    if not overview.study.method.allows_paper:
        return Step("optional", "Not used by this method")
    seats = overview.room.paper
    return Step("optional", f"{counted(len(seats), 'seat')} on paper" if seats else "No seat votes on paper")


def _run(overview: Overview, live: State | None, before: dict[str, Step]) -> Step:
    if live and live.stage not in ENDED:
        if live.alarms:
            return Step("fault", f"Running, with {counted(len(live.alarms), 'alarm')}")
        place = f"trial {live.trial} of {live.trials}" if live.stage == "playing" else live.stage
        return Step("under way", f"Group {live.group}: {place}")
    group = due_group(overview.status, live)
    if overview.plan and overview.viewers and group is None:
        return Step("done", "Every group has finished")
    lacks = {
        "study": "Needs the study mended",
        "material": "Needs the clips",
        "plan": "Needs a plan",
        "viewers": "Needs viewers",
        "room": "Needs the room mended",
    }
    for key, reason in lacks.items():
        if before[key].state not in ("done", "under way"):
            return Step("blocked", reason, key)
    assert group is not None
    if live and live.stage == "failed" and live.group == group.group:
        return Step("fault", f"Group {live.group} was cut short")
    if group.next_session is None:
        return Step("ready", f"Group {group.group} has a make-up due")
    return Step("ready", f"Group {group.group}, {session_name(due_session(group) or TRAINING)}")


def _results(overview: Overview) -> Step:
    status = overview.status
    if not status.frozen:
        return Step("blocked", "No votes yet", "run")
    if overview.is_exported:
        return Step("done", "Exported")
    return Step("ready", f"{status.valid} of {counted(status.needed, 'viewer')} complete")
