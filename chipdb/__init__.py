"""Read chip datasheets, compare parts, and tell how many boards will work."""
