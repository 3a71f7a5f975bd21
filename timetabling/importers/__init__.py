"""The one importer: sheets or a JSON instance in, a `Problem` out. It needs no database."""

from timetabling.importers.choices import Choices, Upload
from timetabling.importers.reading.steps import read_upload, survey
from timetabling.importers.report import Reading, Survey

__all__ = ["Choices", "Reading", "Survey", "Upload", "read_upload", "survey"]
