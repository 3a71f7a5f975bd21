"""What an export run made. It is kept here because the web server and the worker share no disk."""

from django.db import models

from timetabling.models.runs import Run
from timetabling.models.scoping import Scoped


class ExportFile(Scoped):
    unit_path = "run__term__unit"

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    name = models.TextField()
    content_type = models.CharField(max_length=100)
    content = models.BinaryField()
