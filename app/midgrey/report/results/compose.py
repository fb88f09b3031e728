"""The report's parts, in the order in which they are read."""

from collections.abc import Sequence
from dataclasses import dataclass

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.results import Analysis
from midgrey.report.results import (
    choice_sections,
    difference_section,
    encoder_section,
    findings,
    method,
    model_section,
    score_sections,
)
from midgrey.report.results.document import Block, Document, Section, Table
from midgrey.words import listed


@dataclass(frozen=True)
class StudyAccount:
    """What one study's record adds to the report."""

    title: str
    name: str  # with the lab
    abbreviation: str  # of its method
    method: Table
    conditions: Table
    log: list[Block]
    cautions: list[str]


@dataclass(frozen=True)
class Provenance:
    """Where the votes came from."""

    inputs: Sequence[str]
    studies: Sequence[StudyAccount] = ()
    inferences: Sequence[str] = ()
    is_simulated: bool = False


def compose(
    analysis: Analysis, evaluation: Evaluation | None, provenance: Provenance, cautions: Sequence[str]
) -> Document:
    """Put the whole report together from an analysis and, if there is one, an evaluation of models."""
    studies, is_choices = provenance.studies, analysis.is_choices
    account = method.analysis_method(analysis, evaluation, provenance.inputs, provenance.inferences)
    no_record = (
        "Vote files hold no record of the viewing conditions, of playback or of the operator's actions."
    )
    sections = [
        encoder_section.section(analysis),
        *(choice_sections.sections(analysis) if is_choices else _score_sections(analysis)),
        *([model_section.models(analysis, evaluation)] if evaluation else []),
        Section("Method", [*(study.method for study in studies), account, *([] if studies else [no_record])]),
        Section("Viewing conditions", [study.conditions for study in studies]),
        Section(
            "Playback faults and operator actions",
            [block for study in studies for block in study.log],
        ),
        *([] if is_choices else [score_sections.appendix(analysis)]),
    ]
    methods = list(dict.fromkeys(study.abbreviation for study in studies)) or _likely_method(analysis)
    return Document(
        title=listed(dict.fromkeys(study.title for study in studies), 3) or listed(provenance.inputs, 2),
        subtitle=" · ".join(["Subjective video quality test", *methods]),
        is_simulated=provenance.is_simulated,
        key_figures=(choice_sections.key_figures if is_choices else findings.key_figures)(analysis),
        findings=[
            *encoder_section.findings(analysis),
            *(findings.model_findings(analysis, evaluation) if evaluation else []),
            *(choice_sections.findings if is_choices else findings.score_findings)(analysis, bool(studies)),
        ],
        cautions=[*cautions, *(caution for study in studies for caution in study.cautions)],
        sections=[section for section in sections if section.blocks],
        codecs=analysis.verdict.codecs,
        anchor=analysis.verdict.anchor,
        has_dv="dv" in analysis.measures.matrices,
    )


def _score_sections(analysis: Analysis) -> list[Section]:
    on_single_votes = score_sections.viewers, score_sections.labs, score_sections.variance
    return [
        score_sections.scores(analysis),
        difference_section.section(analysis),
        score_sections.traces(analysis),
        *(section(analysis) for section in on_single_votes if not analysis.is_means),
    ]


def _likely_method(analysis: Analysis) -> list[str]:
    """The method that the shape of a loose file's votes shows, if it shows one."""
    if analysis.is_traces:
        return ["SSCQE"]
    if analysis.is_compared:
        return ["Paired comparison" if analysis.is_choices else "CCR"]
    return ["DSCQS"] if analysis.measures.main == "difference" else []
