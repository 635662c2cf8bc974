"""Pictures of a scene and a plan: a page for the browser, a GIF, or a sheet of stills."""
