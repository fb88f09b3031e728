"""Viewers answer the consent page and the questionnaires, each at their own pace."""

import threading
from collections.abc import Generator, Iterable
from functools import partial

from midgrey.display.base import Card
from midgrey.presenter.prompting import Prompting
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.sitting import FormsDue
from midgrey.record.answers import add_answer
from midgrey.study.forms import AGREED, CONSENT, DECLINED, FormQuestion
from midgrey.study.languages import languages
from midgrey.study.prompts import Prompt, Prompter, Reply

Waiting = Generator[None, None, None]
"""One seat's way through its forms. It yields whenever it must wait a frame."""


class FormFilling:
    """Asks each seat what is due from its viewer. A page gives way only once its answer is on the disk."""

    def __init__(self, prompting: Prompting, writer: RecordWriter) -> None:
        self._prompting, self._writer = prompting, writer
        self._sitting, self._prompters = prompting.sitting, prompting.rig.prompters
        self._due: FormsDue = self._sitting.forms
        words = languages()[self._sitting.study.settings.language]
        self._words, self._confirm = words.forms, words.confirm
        self._consents: dict[int, bool] = {}

    def before(self) -> dict[int, str]:
        """Ask for consent, then the first questionnaire. Returns each seat that may not sit, with the reason."""
        seats = {*self._due.consent, *self._due.before}
        self._run({seat: self._opening(seat) for seat in seats & self._prompters.keys()})
        left_out = {seat for seat in self._due.consent if not self._consents.get(seat)}
        for seat in left_out & self._prompters.keys():
            self._prompters[seat].ask(Prompt(self._words["not_sitting"], ()))
        return {
            seat: "declined to take part" if seat in self._consents else "did not answer the consent page"
            for seat in sorted(left_out)
        }

    def after(self) -> None:
        """Ask the closing questionnaire."""
        seats = self._due.after.keys() & self._sitting.seats.keys() & self._prompters.keys()
        self._run({seat: self._questions(seat, "after", self._due.after[seat]) for seat in seats})

    def _run(self, ways: dict[int, Waiting]) -> None:
        seats, title = list(ways), self._words["title"]
        card = Card(heading=title, body=self._words["answer_at_seat"])
        try:
            self._step(ways)
            while ways and self._prompting.frame(ways, title, card):
                self._writer.check()
                self._step(ways)
        finally:
            for seat in seats:
                self._prompters[seat].ask(None)

    def _step(self, ways: dict[int, Waiting]) -> None:
        for seat, way in list(ways.items()):
            try:
                next(way)
            except StopIteration:
                del ways[seat]
                last = "thanks" if self._consents.get(seat, True) else "not_sitting"
                self._prompters[seat].ask(Prompt(self._words[last], ()))

    def _opening(self, seat: int) -> Waiting:
        if seat in self._due.consent:
            yield from self._consent(seat)
            if not self._consents[seat]:
                return
        yield from self._questions(seat, "before", self._due.before.get(seat, ()))

    def _consent(self, seat: int) -> Waiting:
        words, prompter = self._words, self._prompters[seat]
        while True:
            page = Prompt(self._due.consent_text, (words["agree"], words["decline"]), words["consent"])
            if agrees := (yield from _reply(prompter, page)).button == 0:
                break
            # A slip of the finger must not cost a viewer their place.
            check = Prompt(words["sure"], (words["back"], words["decline"]), words["consent"])
            if (yield from _reply(prompter, check)).button == 1:
                break
        self._consents[seat] = agrees
        yield from self._store(seat, CONSENT, CONSENT, "choice", AGREED if agrees else DECLINED)

    def _questions(self, seat: int, form: str, due: Iterable[FormQuestion]) -> Waiting:
        whole = getattr(self._sitting.study.settings.forms, form)
        for question in due:
            heading = self._words["question"].format(number=whole.index(question) + 1, count=len(whole))
            answer = yield from self._answer(self._prompters[seat], question, heading)
            yield from self._store(seat, form, question.name, question.kind, answer)

    def _answer(
        self, prompter: Prompter, question: FormQuestion, heading: str
    ) -> Generator[None, None, str | None]:
        complaint = ""
        while (
            reply := (yield from _reply(prompter, self._prompt(question, heading, complaint)))
        ).button == 0:
            if question.answers and reply.option is not None:
                return question.answers[reply.option]
            if question.kind == "text":
                return reply.text.strip()
            if (number := question.number(reply.text)) is not None:
                return number
            complaint = self._words["bad_number"]
        return None

    def _prompt(self, question: FormQuestion, heading: str, complaint: str) -> Prompt:
        words, options = self._words, list(question.answers)
        if question.kind == "gender":
            options = [words[each] for each in options]
        if question.ends:
            for end, label in zip((0, -1), question.ends, strict=True):
                options[end] += f" \N{EN DASH} {label}"
        hints = [complaint]
        if question.kind == "number" or complaint:
            bounds = zip(("least", "most"), question.bounds, strict=True)
            hints += [words[key].format(number=f"{each:.15g}") for key, each in bounds if each is not None]
        return Prompt(
            question.text.strip() or words[question.kind],
            (self._confirm,) if question.required else (self._confirm, words["skip"]),
            heading,
            " ".join(filter(None, hints)),
            tuple(options),
            "" if options else "text" if question.kind == "text" else "number",
        )

    def _store(self, seat: int, form: str, question: str, kind: str, text: str | None) -> Waiting:
        subject, stored = self._sitting.seats[seat], threading.Event()
        entry = partial(add_answer, subject=subject, form=form, question=question, kind=kind, text=text)
        self._writer.write(entry, stored.set)
        while not stored.is_set():
            yield


def _reply(prompter: Prompter, prompt: Prompt) -> Generator[None, None, Reply]:
    prompter.ask(prompt)
    while (reply := prompter.reply()) is None:
        yield
    return reply
