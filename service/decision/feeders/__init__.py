"""What do a feeder's customers suffer, and which devices help?"""
