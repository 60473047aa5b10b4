"""Plug-ins (users' algorithms, adversaries and objectives): loading, monitoring, pickling."""
