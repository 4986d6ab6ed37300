"""What belongs to an upload. It stays in the visitor's session, and out of links."""

from dashboard.session.parameters.parsers import Parameter

PARAMETERS: dict[str, Parameter] = {
    "file_lat": Parameter(None, reading="latitude"),
    "file_lon": Parameter(None, reading="longitude"),
    "file_tz": Parameter("", reading="tz"),
    "file_label": Parameter(None, reading="label"),
    "file_unit": Parameter(None, reading="unit"),
    "file_date_order": Parameter(None, reading="date_order"),
    "file_columns": Parameter((), reading="columns"),
    "file_station": Parameter(None, reading="station"),
    "file_table": Parameter(None, reading="table"),
    "file_start": Parameter("", reading="start"),
    "file_step": Parameter(None, reading="step_minutes"),
    "file_name": Parameter("", reading="name"),
    "use_upload": Parameter(False),
    "typing": Parameter(False),
    "pasted": Parameter(""),
    "grid": Parameter(()),
    "grid_unit": Parameter("MJ/m2"),
    "grid_lat": Parameter(None),
    "grid_lon": Parameter(None),
}
