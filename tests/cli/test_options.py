import pytest

from support.commands import midgrey


@pytest.mark.parametrize(
    "call", ["pattern bars --seconds", "sliders watch --seconds", "render study --out tapes --leader"]
)
def test_nan_is_no_length(call, tmp_path):
    assert (
        f"Invalid value for '{call.split()[-1]}'"
        in midgrey(*call.split(), "nan", status=2, cwd=tmp_path).stderr
    )
