"""Why not, Repair and Alternatives: each study's result, put as an answer for the panel."""

from dataclasses import replace
from functools import partial

from workbench.gui.document import Mark, Proposal
from workbench.gui.whatif.answers import Answer, AnswerPanel
from workbench.gui.window import MainWindow
from workbench.model import Layout
from workbench.rules import Evaluation
from workbench.rules.findings import counted
from workbench.solvers import Status
from workbench.studies import whatif


class Questions:
    def __init__(self, window: MainWindow, panel: AnswerPanel) -> None:
        self._window, self._document, self._panel = window, window.document, panel

    def why_not(self) -> None:
        self._panel.ask("Why not?", whatif.explain, self._explained)

    def repair(self) -> None:
        self._panel.ask("Repair", whatif.repair, self._repaired, live=True)

    def alternatives(self) -> None:
        self._panel.ask("Equally good balances", whatif.alternatives, self._listed, live=True)

    def _selecting(self, tasks: tuple[str, ...]) -> partial[None]:
        return partial(self._document.select, tasks, reveal=True)

    def _explained(self, explanation: whatif.Explanation) -> Answer:
        self._document.select(explanation.tasks, reveal=True)
        rows = [(reason.message, self._selecting(reason.tasks)) for reason in explanation.reasons]
        return Answer(explanation.summary, rows)

    def _repaired(self, repair: whatif.Repair) -> Answer:
        project, found = self._document.project, repair.evaluation
        if found is None:
            why = {"Why not?": self.why_not} if repair.status is Status.INFEASIBLE else {}
            return Answer(repair.message, buttons=why)
        if found.balance == project.balance:
            return Answer("The balance keeps every rule, so there is nothing to repair.")
        marks = {m.task: Mark(f"from {m.source or 'tray'}") for m in repair.moves}
        proposal = Proposal(replace(project, balance=found.balance), "Repair", self._panel, marks)
        self._propose(proposal, "The board shows the repair, with the moved tasks marked.")
        rows = [(self._move_text(move), self._selecting((move.task,))) for move in repair.moves]
        return Answer(repair.message, rows, {"Apply": partial(self._apply, proposal)})

    def _move_text(self, move: whatif.Move) -> str:
        project = self._document.project
        source = "the tray" if move.source is None else f"station {move.source}"
        leg = f", {'exit' if move.exit_leg else 'entry'} leg" * (project.line.layout is Layout.U)
        return f"Move {project.task(move.task).label} from {source} to station {move.target}{leg}."

    def _listed(self, found: whatif.Alternatives) -> Answer:
        rows = [
            (f"{number}. {self._describe(each)}", partial(self._show, number, each))
            for number, each in enumerate(found.evaluations, 1)
        ]
        return Answer(f"{found.message} Click one to see it." if rows else found.message, rows)

    def _describe(self, evaluation: Evaluation) -> str:
        project = self._document.project
        text = f"Smoothness {project.format_time(evaluation.metrics.smoothness_index)}"
        if not project.balance.station_of:
            return text
        moved = len(evaluation.balance.differences(project.balance))
        return f"{text}, {counted(moved, 'task')} moved" if moved else f"{text}, your balance"

    def _show(self, number: int, evaluation: Evaluation) -> None:
        project = self._document.project
        balance, was = evaluation.balance.with_locks_of(project.balance), project.balance.station_of
        marks = {
            t: Mark(f"from {was[t]}") for t in balance.differences(project.balance) if t in was
        }
        proposal = Proposal(
            replace(project, balance=balance), "Use alternative", self._panel, marks
        )
        self._propose(proposal, f"The board shows alternative {number}.")

    def _propose(self, proposal: Proposal, text: str) -> None:
        self._document.propose(proposal)
        withdraw = partial(self._document.withdraw, self._panel)
        buttons = {"Apply": partial(self._apply, proposal), "Discard": withdraw}
        self._window.notify(f"{text} Nothing has changed yet.", "accent", buttons, withdraw)

    def _apply(self, proposal: Proposal) -> None:
        self._document.propose(proposal)
        self._document.accept_proposal()
