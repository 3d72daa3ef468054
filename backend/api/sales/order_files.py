"""The files on an order: a lift plan, a permit, a site map."""

from apiflask.fields import UploadFile
from flask import Response
from limits import parse

from backend.api.dispatching.file_views import (
    FileView,
    each_once,
    file_response,
    file_view,
    holders_files,
)
from backend.api.http.description import PDF, PICTURES, gives_file
from backend.api.http.routing import HOLDERS, SIGNED_IN, route
from backend.api.http.throttle import spend
from backend.api.http.views import LocalTime, Page
from backend.company.photo_files import MOST_BYTES
from backend.dispatching.events import job_of
from backend.forms import Form
from backend.models.accounts import STAFF, Role, User
from backend.sales import order_files
from backend.sales.orders import order_for

_OFFICE_AND_CUSTOMER = STAFF | {Role.CUSTOMER}
# A removed file stays on the disk, so the limit on an order's files does not bound these.
_CUSTOMERS_UPLOADS = parse("20 per 5 minutes")


class FileUpload(Form):
    file: UploadFile
    whole_hire: bool = True
    """On an order of a hire: it is for every order of that hire."""


class OrderFileView(FileView):
    whole_hire: bool
    from_customer: bool
    added_at: LocalTime
    removable: bool


class OrderFilePage(Page[OrderFileView]):
    pass


@route("GET", "/orders/<int:order_id>/files", _OFFICE_AND_CUSTOMER)
def list_files(order_id: int, user: User) -> OrderFilePage:
    """List an order's files, with those of its hire"""
    order = order_for(user, order_id)
    items = [
        OrderFileView.fields_of(
            file_view(file, f"/orders/{order_id}/files"),
            file,
            whole_hire=file.hire_id is not None,
            removable=order_files.why_not_remove(file, order, user) is None,
        )
        for file in each_once(order_files.files_for(order, user))
    ]
    return OrderFilePage(items=items, next=None)


# A file somewhat too large is let in, to be told what the limit is.
@route("POST", "/orders/<int:order_id>/files", _OFFICE_AND_CUSTOMER, most_bytes=3 * MOST_BYTES)
def add_file(order_id: int, upload: FileUpload, user: User) -> OrderFilePage:
    """Add a picture or a PDF to an order, under the file's own name

    Sending the same file again succeeds and changes nothing. Whoever has the job is told.
    """
    order, file = order_for(user, order_id), upload.file
    if user.role == Role.CUSTOMER:
        spend(_CUSTOMERS_UPLOADS, f"files:{user.customer_id}")
    order_files.add_file(order, file.stream, file.filename or "", user, upload.whole_hire)
    return list_files(order_id, user)


@route("DELETE", "/orders/<int:order_id>/files/<digest>", _OFFICE_AND_CUSTOMER)
def remove_file(order_id: int, digest: str, user: User) -> None:
    """Remove a file from an order, or from its whole hire if it is the hire's

    A customer removes only its own, and only before the cut-off.
    """
    order_files.remove_file(order_for(user, order_id), digest, user)


@route("GET", "/orders/<int:order_id>/files/<digest>", SIGNED_IN)
@gives_file(*PICTURES, PDF)
def read_file(order_id: int, digest: str, user: User) -> Response:
    """Get an order's file. A driver or a subcontractor must have the job now."""
    if user.role in HOLDERS:
        return file_response(holders_files(job_of(user, order_id)), digest)
    return file_response(order_files.files_for(order_for(user, order_id), user), digest)
