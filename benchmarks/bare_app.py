"""The least that a Streamlit app with a chart can do: the floor for the time to launch."""

import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Bar(y=[1, 2])))
