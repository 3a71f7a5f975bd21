from django.urls import include, path
from django.views.i18n import set_language

from timetabling import views
from timetabling.routing import routes_in

urlpatterns = [
    *routes_in(views),
    path("api/v1/", include("timetabling.api.urls")),
    path("language/", set_language, name="set-language"),
]
handler500 = "timetabling.views.refusals.server_error"
