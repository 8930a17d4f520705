import os

from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import path

from shop.events import record
from shop.tasks import long_task


def page(request):
    record("page")
    return HttpResponse(f"shop {os.environ['VERSION']} at {request.get_host()}")


def start(request):
    long_task.delay()
    return HttpResponse("queued")


urlpatterns = [path("", page), path("health", lambda request: HttpResponse()), path("start", start)]
application = get_wsgi_application()
