"""The API's part of the settings. Plain values only: Django is not set up yet."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "timetabling.api.authentication.Bearer",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["timetabling.api.protocol.Parser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "timetabling.api.protocol.Pages",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "timetabling.api.schema.Operation",
    "EXCEPTION_HANDLER": "timetabling.api.errors.respond",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Ensala",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "PATH_CONVERTER_OVERRIDES": {"key": int},
    "ENUM_NAME_OVERRIDES": {
        "Objective": "solver.model.solution.OBJECTIVES",
        "Turn": "solver.model.solution.TURNS",
        "Frequency": "timetabling.api.moves.FREQUENCIES",
        "Method": "solver.model.solution.METHODS",
        "AgendaStatus": "timetabling.api.agenda.STATUSES",
        "StatusEnum": "timetabling.api.runs.STATUSES",
        "LessonChangeKind": "timetabling.services.timetable.diff.KINDS",
    },
}
