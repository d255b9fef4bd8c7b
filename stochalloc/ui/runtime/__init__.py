"""The machinery beneath the page: its one Panel component, and the threads that compute for it."""
