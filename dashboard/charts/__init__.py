"""Results to Plotly figures. Nothing here imports Streamlit, so the report uses them too."""
