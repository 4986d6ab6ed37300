"""A lesson's exercises, and a teacher's worksheets. An answer lives only in the box that it was typed in."""

import streamlit as st

from dashboard.session import state
from dashboard.session.parameters.learn import LAST_SHEET
from dashboard.session.results import remembered
from dashboard.ui import show
from dashboard.ui.widgets import bound, choose, choose_many
from solarcore.lessons import TITLES
from solarcore.lessons.exercise import Exercise, Marking
from solarcore.lessons.homework import MOST_STUDENTS, class_worksheets, worksheet


@st.fragment
def _exercise(number: int, exercise: Exercise) -> None:
    st.markdown(f"**{number}.** {show.plain(exercise.question)}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # Another question must be another box, or an old answer would be marked against it.
        key = f"answer_{number}_{hash(exercise)}"
        label = f"Answer {number} ({exercise.wanted})"
        typed = st.text_input(label, key=key, max_chars=30, autocomplete="off", live="400ms", width=270)
        st.popover("Hint", key=f"hint_{number}").markdown(show.plain(exercise.hint))
        if typed.strip() and (mark := exercise.mark(typed)) is Marking.RIGHT:
            st.success(show.plain(f"{mark} {exercise.solution}"))
        elif typed.strip():
            st.info(str(mark))


def practise(lesson: int) -> None:
    place = state.place()
    st.subheader(f"Exercises for {show.plain(place.title)}", anchor=False)
    about = "Another number gives other dates and values. To check a printed worksheet, take its place and number."
    seed = bound(st.number_input, "Sheet number", "sheet", min_value=1, max_value=LAST_SHEET, width=160, help=about)
    sheet = remembered(worksheet)(place, [lesson], seed)
    for number, exercise in enumerate(sheet.exercises[lesson], 1):
        _exercise(number, exercise)
    st.caption(show.plain(f"Answers count within 1%. Source of your place's sunlight: {sheet.source}."))


def for_teachers(lesson: int) -> None:
    view = state.view()
    here = state.place()
    with st.expander("For teachers: worksheets and the answer key"):
        titles = {number: f"{number} · {title}" for number, title in TITLES.items()}
        chosen = view["class_lessons"]
        lessons = choose_many("Lessons", "class_lessons", titles, (lesson,) if chosen is None else chosen)
        students = bound(st.number_input, "Students", "class_size", min_value=1, max_value=MOST_STUDENTS, width=160)
        places = {"cities": "Another city for each student", "here": f"{show.plain(here.title)}, with other numbers"}
        place = here if choose("Places", "class_places", places, st.radio) == "here" else None
        first = min(view["sheet"], LAST_SHEET - students + 1)
        st.caption(
            f"Sheets {first} to {first + students - 1}, counted from the sheet number above. The same settings give "
            "the same sheets again. Nothing about students is asked for or stored."
        )

        def document(with_answers: bool) -> bytes:
            from dashboard.documents.worksheets import answer_key, printable_worksheets

            sheets = class_worksheets(students, lessons, place, first)
            return answer_key(sheets) if with_answers else printable_worksheets(sheets)

        with st.container(horizontal=True):
            show.download(
                "Worksheets (Word)", lambda: document(False), "worksheets.docx", "sheets", disabled=not lessons
            )
            show.download("Answer key (Word)", lambda: document(True), "answer key.docx", "key", disabled=not lessons)
