//! The pages of Ardoise: templates, view models, translations and assets.
