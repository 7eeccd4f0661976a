"""What the report on a board shows. The page itself is `reports/templates/check.html`."""

from collections.abc import Sequence
from threading import Event

from chipdb.core.rows import format_values
from chipdb.reports.pages import render
from chipdb.sims.checks import tree_picture
from chipdb.sims.checks.outcomes import Outcome
from chipdb.sims.checks.study_file import named
from chipdb.sims.checks.survey import Survey
from chipdb.sims.figures import shown
from chipdb.sims.results import sentences
from chipdb.sims.results.counting import run_plan
from chipdb.sims.sampling.workers import threads
from chipdb.sims.study.definition import Study
from chipdb.sims.study.plan import make_plan


def page(name: str, summary: str, survey: Survey, outcomes: Sequence[Outcome], text: str) -> str:
    study = Study.from_toml(text)
    yields = _yields(study, survey) if study.requirements else {}
    inputs = (found for one in outcomes if one.trial for found in one.trial.inputs.values())
    return render(
        "check.html",
        name=name,
        summary=summary,
        outcomes=outcomes,
        yields={(one.refs, one.message): yields.get(label) for label, one in named(outcomes)},
        overall=yields.get("all"),
        study=study,
        tree=tree_picture.power_tree(survey, outcomes),
        size=(tree_picture.BOX_WIDTH, tree_picture.BOX_HEIGHT),
        documents={found.document for found in inputs if found.document},
        format_values=format_values,
        shown=shown,
    )


def _yields(study: Study, survey: Survey) -> dict[str, str]:
    """Of each requirement and of `all`, for people."""
    parts = {part.name: part for chip in survey.chips for part in chip.parts}
    plan = make_plan(study, {role: [parts[names[0]]] for role, names in study.parts.items()})
    with threads(None, Event()) as workers:
        (found,) = run_plan(plan, workers, lambda *_: None)
    findings = {finding.name: finding for finding in found.findings} | {"all": found.overall}
    estimates = {name: one.estimates.get(study.distribution) for name, one in findings.items()}
    return {name: sentences.percent(estimate) for name, estimate in estimates.items() if estimate}
