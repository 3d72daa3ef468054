"""CLOE Dispatch's server. docs/architecture.md shows how the packages fit together."""

import cloe_compat  # noqa: F401
