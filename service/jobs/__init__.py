"""All that starts a child process, sends mail or reads the timetable, queued or not."""
