import pytest

from midgrey.errors import MidgreyError
from midgrey.room.settings import SliderSettings, load_room, save_sliders

BOX = '[[sliders]]\nkind = "serial"\ndevice = "COM3"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BOX + 'channels = ["1A", "1a"]', "two sliders are on scale 1A"),
        (
            BOX + 'channels = ["2B"]\n' + BOX.replace("3", "4") + 'channels = ["2B"]',
            "two sliders are on scale 2B",
        ),
        (BOX + 'channels = ["1A"]\n' + BOX + 'channels = ["1B"]', "COM3 has two tables"),
        (BOX + 'channels = ["25A"]', "there is no seat 25"),
        (BOX + 'channels = ["A1"]', 'Write it like "1A"'),
        (BOX + 'channels = ["1A"]\nbottom = 5\ntop = 5', "slider 1A has no travel"),
        (BOX + 'channels = ["1A", "1B"]\nbottom = 5\ntop = [900, 5]', "slider 1B has no travel"),
        (BOX + 'channels = ["1A", "1B"]\ntop = [900]', "has 2 channels, but top lists 1"),
        (BOX + 'channels = ["1A"]\ncontrols = ["cc200"]', 'Write it like "cc7"'),
        ("paper = [1]\n" + BOX + 'channels = ["1A"]', "seat 1 has a slider too"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(tmp_path, text, message):
    (path := tmp_path / "room.toml").write_text(text)
    with pytest.raises(MidgreyError) as caught:
        load_room(path)
    assert str(caught.value).startswith(str(path))
    assert message in str(caught.value)


def test_saving_sliders_keeps_comments_and_the_other_tables(tmp_path):
    text = f'# Room 2\n{BOX}channels = ["1A"]  # by the door\nlatency_ms = 0  # measured\n\n[sound]\nannounce = true\n'
    (path := tmp_path / "room.toml").write_text(text)
    box = SliderSettings(kind="serial", device="COM3", channels=["1A", "1B"], bottom=[3, 1020], top=[1000, 2])
    desk = SliderSettings(kind="midi", device="nano", channels=["2A"], controls=["cc0@1"])
    save_sliders([box, desk], path)
    assert load_room(path).sliders == (box, desk)
    assert all(part in path.read_text() for part in ("# Room 2", "# by the door", "# measured", "[3, 1020]"))
    assert save_sliders([desk], path).sliders == (desk,)
    assert save_sliders([], path).sliders == ()
    assert load_room(path).sound.announce


def test_sliders_that_clash_are_not_saved(tmp_path):
    (path := tmp_path / "room.toml").write_text(before := BOX + 'channels = ["1A"]\n')
    with pytest.raises(MidgreyError, match="two sliders"):
        save_sliders([*load_room(path).sliders, SliderSettings(kind="midi", channels=["1A"])], path)
    assert path.read_text() == before


def test_recordings_are_counted_from_the_file(tmp_path):
    (path := tmp_path / "room.toml").write_text('[sound]\nrecordings = "voice"')
    assert load_room(path).sound.recordings == str(tmp_path / "voice")
