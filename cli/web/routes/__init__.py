"""The routes of the JSON API. Each reads its parameters, asks the library, and shapes the answer."""
