//! Queues, links and what is measured at them.
