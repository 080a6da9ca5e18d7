//! Joint plans, their JSON documents and their text forms.
