import pytest

from midgrey import api
from midgrey.errors import MidgreyError


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "vqm.txt").write_text(text, encoding=encoding)
    models = api.read_models(tmp_path / "vqm.txt")
    return list(models[["model", "source", "hrc", "offset", "value"]].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "text",
    [
        "T_a_x 1 0.5\nT_a_x 2 0.25\n",
        "T_a_x 1 0.5 7 8\nT_a_x 2 0.25 9\n",
        "T_a_x\t1\t0,5\nT_a_x\t2\t0,25\n",
        "Output of our model\n\nT_a_x   1   5e-1\nT_a_x   2   2.5e-1\n",
        "# version 2\nT_a_x 1 0.5\n# next\nT_a_x 2 0.25\n",
        "clip offset VQM MOV1\nT_a_x 1 0.5 7\nT_a_x 2 0.25 7\n",
    ],
)
def test_rrnr_tv_lines_give_one_model_named_after_the_file(tmp_path, text):
    assert read(tmp_path, text, "utf-16") == [("vqm", "T_a_x", "", 1, 0.5), ("vqm", "T_a_x", "", 2, 0.25)]


@pytest.mark.parametrize(
    "text",
    [
        "src,hrc,psnr,vmaf\n1,2,30,80\n",
        "Scores of March\nHRC;Codec;psnr;Source;vmaf\n2;x264;30,0;1;80\n",
        "model,source,hrc,score\npsnr,1,2,30\nvmaf,1,2,80\n",
    ],
)
def test_a_table_gives_a_model_a_column(tmp_path, text):
    assert read(tmp_path, text) == [("psnr", "1", "2", 0, 30), ("vmaf", "1", "2", 0, 80)]


def test_a_stimulus_may_have_one_name_under_any_heading_or_none(tmp_path):
    assert read(tmp_path, "asset,psnr\npark,30\n") == [("psnr", "park", "", 0, 30)]
    assert read(tmp_path, "park 30\nnews 31\n") == [("vqm", "park", "", 0, 30), ("vqm", "news", "", 0, 31)]


def test_models_of_one_name_are_told_apart_by_their_files(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("name,psnr\npark,30\n")
    assert list(api.read_models(tmp_path / "a.csv", tmp_path / "b.csv").model) == ["psnr (a)", "psnr (b)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T_a_x 1 0.5\nT_a_x 2 oops\n", "line 2, column C: 'oops' is not a number"),
        ("T_a_x 1 oops\nT_a_x 2 0.5\nT_a_x 3 0.5\n", "line 1, column C: 'oops' is not a number"),
        ("T_a_x 1 0.5\nT_a_x 2\n", "line 2: a line needs"),
        ("T_a_x 1 0.5\nT_a_x 1 0.6\n", "line 2: this clip, at this offset, already has a value"),
        ("just some words\n", "no model values"),
    ],
)
def test_a_fault_names_the_file_and_the_cell(tmp_path, text, message):
    with pytest.raises(MidgreyError, match=rf"vqm\.txt.*{message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "src,video_name,psnr\nmill,mill_low,28\nmill,mill_high,38\n",
        ",content,asset file,width,MOS,psnr\n0,mill,mill_low,1920,2.1,28\n1,mill,mill_high,1920,4.2,38\n",
        "id,file,codec,psnr\n1,mill_low,av1,28\n2,mill_high,av1,38\n",
    ],
)
def test_other_columns_may_stand_beside_the_stimulus_s_name(tmp_path, text):
    assert read(tmp_path, text) == [("psnr", "mill_low", "", 0, 28), ("psnr", "mill_high", "", 0, 38)]


def test_an_infinite_value_is_left_out_for_its_model_with_a_warning(tmp_path):
    (tmp_path / "m.csv").write_text("video,psnr,vmaf,bits\npark,30,80,1\nnews,Inf,100,2\n")
    models = api.read_models(tmp_path / "m.csv", ignore="bits")
    assert models.groupby("model").value.count().to_dict() == {"psnr": 1, "vmaf": 2}
    assert "line 3, column B: the value for news is Inf" in models.attrs["notes"][0]
