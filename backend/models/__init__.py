"""The tables, one module to a part of the business."""

from backend.discovery import modules_of

# Foreign keys name tables in other modules, so using one model needs them all.
modules_of(__name__)
