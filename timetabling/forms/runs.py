from django import forms
from django.utils.translation import gettext_lazy as _

from solver import InputError
from timetabling.services.planning.solves import LONGEST_SOLVE, Options

OBJECTIVE_NAMES = {
    "lessons": _("Place the most lessons"),
    "conflicts": _("Cause the fewest conflicts"),
    "turns": _("Give everyone a lab, taking turns if need be"),
}
METHOD_NAMES = {
    "auto": _("Automatic (recommended)"),
    "const1": _("Const1: lesson by lesson"),
    "const2": _("Const2: class by class"),
    "const3": _("Const3: matching"),
    "const3-ls": _("Const3 with local search"),
    "mip-paper": _("The paper's integer program"),
    "search": _("Search alone"),
    "mip": _("Compact integer program"),
}


class SolveForm(forms.Form):
    objective = forms.ChoiceField(label=_("Goal"), choices=OBJECTIVE_NAMES, required=False)
    method = forms.ChoiceField(label=_("Method"), choices=METHOD_NAMES, required=False)
    time_limit = forms.IntegerField(
        label=_("Time limit (seconds)"),
        initial=60,
        min_value=1,
        max_value=LONGEST_SOLVE,
        required=False,
    )
    afresh = forms.BooleanField(
        label=_("Start afresh"),
        required=False,
        help_text=_("Keep only the pins, instead of moving as few lessons as possible."),
    )
    take = forms.BooleanField(required=False)

    def options(self) -> Options:
        if not self.is_valid():
            name, errors = next(iter(self.errors.items()))
            raise InputError(str(self.fields[name].label), str(errors[0]))
        given = {name: value for name, value in self.cleaned_data.items() if value}
        return Options(**given, heed_wishes=True)
