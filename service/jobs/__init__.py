"""Work in the background and in child processes: the queue, the timetable, and each kind of job."""
