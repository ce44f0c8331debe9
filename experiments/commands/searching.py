"""The searches for worst cases that a study asks for, each stored as soon as it ends."""

from ...harness.model.experiment import Cell
from ...harness.model.graph_spec import NO_INPUT
from ...harness.schedule.side import Side
from ...harness.search.searching import search
from ...harness.storage.run_folder import Run
from .session import Session


def search_worst_cases(session: Session, run: Run, side: Side) -> None:
    """Add what each search finds to the study of the session and of the run."""
    session.study = session.study.with_searches_of(run.manifest.study)
    for experiment in session.study.experiments:
        for subject in experiment.subjects:
            if subject.search or not experiment.sampling.searches:
                continue
            cell = Cell(experiment, subject, NO_INPUT)
            found, failure = search(cell, side, session.graphs, session.budget, session.study.seed)
            change = {(experiment.name, subject.name): {"search": found}}
            session.study = session.study.with_subjects(change)
            run.amend(study=session.study)
            if failure:
                run.records.add(failure)
