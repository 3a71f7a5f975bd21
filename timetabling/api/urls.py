from django.urls import re_path, register_converter

from timetabling import api
from timetabling.api import errors, protocol
from timetabling.routing import routes_in

register_converter(protocol.Key, "key")

app_name = "api"
urlpatterns = [*routes_in(api), re_path("", errors.no_route)]
