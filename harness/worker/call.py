"""One subject with its arguments ready, inside a worker."""

import time
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms import fill_size, mcs
from ...algorithms.graph import trusted_graph
from ..checks import check_answer
from ..checks.digest import answer_digest
from ..model.study import Subject
from ..subjects import peers
from ..subjects.arguments import CONVERTERS, Material, content_hash
from ..subjects.loading import load_function


class Trial:
    def __init__(self, subject: Subject, graph_file: Path, seed: int) -> None:
        self.subject = subject
        with np.load(graph_file) as stored:
            self.graph = trusted_graph(stored["indptr"], stored["indices"])
        if subject.order == "random":
            self.order = np.random.default_rng(seed).permutation(self.graph.n)
        else:
            self.order = mcs(self.graph) if subject.order else np.arange(self.graph.n)
        order = self.order if subject.order else None
        self._material = Material(self.graph, order, graph_file.with_suffix(".net"))
        self.call: Callable[..., Any] = load_function(subject.target)
        self._arguments = CONVERTERS[subject.input](self._material)
        self._pristine = (
            None if subject.builtin else content_hash(subject.input, self._arguments[0])
        )
        self.changes_input = False

    def arguments(self) -> list[Any]:
        """The shared arguments, or new ones if the subject is known to change them."""
        return (
            CONVERTERS[self.subject.input](self._material)
            if self.changes_input
            else self._arguments
        )

    def first_call(self) -> tuple[Any, float]:
        arguments = self.arguments()
        start = time.perf_counter()
        answer = self.call(*arguments)
        if isinstance(answer, Iterator):  # lazy work counts too, so from now on it is drained
            answer, lazy = list(answer), self.call
            self.call = lambda *arguments: list(lazy(*arguments))
        return answer, time.perf_counter() - start

    def notice_changes(self) -> None:
        if not self.subject.builtin and not self.changes_input:
            now = content_hash(self.subject.input, self._arguments[0])
            self.changes_input = now is None or now != self._pristine

    def examine(self, answer: Any, verified: Collection[str]) -> dict[str, Any]:
        """Check an answer, unless an equal one has passed before. Raises WrongAnswer."""
        subject = self.subject
        if subject.decode:
            answer = getattr(peers, subject.decode)(answer, *self._arguments)
        digest = answer_digest(answer)
        if digest in verified:
            return {"digest": digest}
        facts = (
            check_answer(subject.check, self.graph, self.order, answer) if subject.check else None
        )
        fill = fill_size(self.graph, self.order) if subject.needs_fill else None
        return {"digest": digest, "answer": facts, "f": fill}
