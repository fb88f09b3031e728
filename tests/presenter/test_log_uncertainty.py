"""A frame log that becomes less sure in the middle of a run."""

from dataclasses import replace

from midgrey.display.nowhere import NoDisplay
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.tasks.run.preparing import Request, prepare_sitting
from support.studies import make_study


class LosingSight(NoDisplay):
    """Its times are good to about 2 ms until the watcher says otherwise."""

    uncertainty = 0.00204

    def reports(self):
        return [replace(each, uncertainty=self.uncertainty) for each in super().reports()]

    def describe(self):
        return super().describe() | {"log_uncertainty_ms": 2.0}


def test_the_run_records_the_greatest_uncertainty_and_from_which_trial(tmp_path):
    study, display = make_study(tmp_path, sources=2, hrcs=1, frames=25), LosingSight()
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:

        def watch():
            if publisher.state.trial == 2:
                display.uncertainty = 1 / 60

        sitting = prepare_sitting(study, Request(1, pages=False, simulate=True))
        present(sitting, Rig(display, [], pump=watch), publisher)
    with reading(study.folder) as record:
        assert read.runs(record)[0].details["display"]["log_uncertainty_ms"] == 16.7
        noted = [each.detail for each in read.events(record) if each.kind == "log uncertainty"]
    assert noted == ["16.7 ms, from trial 2"]
