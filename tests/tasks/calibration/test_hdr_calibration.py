"""What calibration writes and says for an HDR monitor."""

import pytest

from midgrey.errors import MidgreyError
from midgrey.tasks.calibration.patterns import write_pattern
from midgrey.tasks.calibration.verification import figures
from midgrey.video.formats import FormatHint


def test_an_hdr_pattern_is_not_written_as_an_8_bit_picture(tmp_path):
    with pytest.raises(MidgreyError, match="8 bits and no HDR tag"):
        write_pattern("hdr-peak", FormatHint(size="320x180", transfer="pq"), tmp_path / "peak.png")
    assert not list(tmp_path.iterdir())


def test_only_an_sdr_monitor_is_asked_for_its_gamma():
    assert figures({"hdr": True}, []) == []
    assert "Gamma needs" in figures({}, [])[0]
