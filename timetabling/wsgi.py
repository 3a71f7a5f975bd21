"""The application that the web server runs."""

import os

from django.core.wsgi import get_wsgi_application

from timetabling.serving import bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.settings")

application = bodies.whole(get_wsgi_application())
