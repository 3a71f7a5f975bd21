"""What the methods work on: demands, timetables under construction, and a solve in progress."""
