//! Agents that plan together by counted messages.
