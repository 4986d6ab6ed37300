"""The Building page's view in the browser: 3D, plan and elevations."""
