"""Each module of pages or API resources lists its own routes."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from django.urls import URLPattern


def routes_in(package: ModuleType) -> list[URLPattern]:
    names = (module.name for module in iter_modules(package.__path__) if module.name != "urls")
    modules = (import_module(f"{package.__name__}.{name}") for name in names)
    return [route for module in modules for route in getattr(module, "urlpatterns", ())]
