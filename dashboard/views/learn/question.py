"""A lesson's question, with its answer folded away."""

import streamlit as st


def ask(question: str, answer: str) -> None:
    with st.container(border=True):
        st.markdown(f"**Question.** {question}")
        st.expander("Show the answer").markdown(answer)
