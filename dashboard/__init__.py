"""The Streamlit dashboard. It only presents: all physics and statistics are in `solarcore`."""
