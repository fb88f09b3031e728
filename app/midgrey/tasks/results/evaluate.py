"""From votes and objective models' values to a verdict on each model."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from midgrey.analysis.evaluation import evaluate_models
from midgrey.errors import MidgreyError
from midgrey.exchange.model_files import read_models
from midgrey.exchange.vote_files.clip_names import named_by
from midgrey.exchange.vote_files.labels import key_beside
from midgrey.progress import Progress, part, silent
from midgrey.study import analysis_defaults as defaults
from midgrey.tasks.results.analyze import Results, results_of, write_results
from midgrey.tasks.results.hints import Hints


def evaluate(
    votes: Path,
    models: Sequence[Path],
    out: Path,
    fit: str = defaults.FIT,
    screening: str | None = None,
    progress: Progress = silent,
    **choices: Any,
) -> Results:
    """Judge objective models against the votes.

    Writes all that `analyze` does, and the models' metrics. `choices` are those of `analyze`.
    """
    choices["hints"] = replace(choices.get("hints", Hints()), for_models=True)
    results = with_models(
        results_of([votes], screening, part(progress, 0, 3), **choices), models, fit, part(progress, 1, 3)
    )
    write_results(results, out, part(progress, 2, 3))
    return results


def with_models(results: Results, models: Sequence[Path], fit: str, progress: Progress = silent) -> Results:
    key = {label: trial for path in results.gathered.paths for label, trial in key_beside(path).items()}
    account = results.gathered.hints.account()
    values = read_models(models, key, account)
    for heading in (each for each in results.gathered.unknown_headings if each not in account.found):
        raise MidgreyError(
            f"No column of the votes or of the models is headed {heading!r}. Check its spelling."
        )
    if clips := results.gathered.clips:
        values = named_by(clips, values, "the models")[0]  # the evaluation warns of values that meet no score
    evaluation = evaluate_models(results.analysis, values, fit, progress)
    return replace(results, evaluation=evaluation, model_paths=models, model_notes=account.notes)
