//! The queue, the slotted queue and the link network, with golden models or scripted cores.

mod links;
mod linux;
mod slotted;
mod support;
mod tcp;
