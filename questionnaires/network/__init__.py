"""The substation network: the sheets Components, Bays, Types, Sources and Loads."""
