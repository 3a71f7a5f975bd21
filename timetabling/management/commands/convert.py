from argparse import ArgumentParser

from django.utils.translation import gettext as _

from solver import write_instance
from solver.io.formats import Json
from timetabling.management.file_command import FileCommand
from timetabling.management.sheet_options import Options, add_sheet_options, read_problem


class Command(FileCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = _("Print the JSON instance that the sheets describe.")
        add_sheet_options(parser, _("the sheet of classes, or a workbook with classes and rooms"))

    def result(self, options: Options) -> Json:
        return write_instance(read_problem(options, self.warn, needs_rooms=False))
