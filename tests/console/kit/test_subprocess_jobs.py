import pytest

from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.errors import MidgreyError
from midgrey.progress import Cancelled, silent
from midgrey.tasks.results.export import export_study
from midgrey.tasks.study.creating import create_study
from support.console import quick_study
from support.studies import simulate


def test_a_fault_in_the_other_process_is_raised_here(tmp_path):
    with pytest.raises(MidgreyError, match="nothing to export"):
        in_subprocess(export_study, create_study(tmp_path, "vqeg-phase1")[0])(silent)


def test_a_cancelled_export_leaves_nothing_behind(tmp_path):
    def give_up(label, done):
        raise Cancelled

    study = simulate(quick_study(tmp_path))
    with pytest.raises(Cancelled):
        in_subprocess(export_study, study)(give_up)
    assert not list(tmp_path.glob("*export*"))
