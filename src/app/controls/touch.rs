//! A finger on a slider may mean to scroll. The browser moves the thumb at the first touch, before that is known.

use web_sys::PointerEvent;

/// In pixels. A browser starts to scroll at about this distance too.
const DECISIVE: i32 = 10;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Touch {
    /// A mouse or a key, or a finger that goes along the slider.
    #[default]
    Sliding,
    /// Where it came down, and the step that the thumb has jumped to.
    Undecided {
        x: i32,
        y: i32,
        step: Option<usize>,
    },
    Scrolling,
}

impl Touch {
    pub fn begin(event: &PointerEvent) -> Self {
        match event.pointer_type().as_str() {
            "mouse" | "" => Self::Sliding,
            _ => Self::Undecided { x: event.client_x(), y: event.client_y(), step: None },
        }
    }

    /// Notes where the browser has put the thumb. Returns the step if it is to be taken now.
    pub fn slide_to(&mut self, to: usize) -> Option<usize> {
        if let Self::Undecided { step, .. } = self {
            *step = Some(to);
        }
        (*self == Self::Sliding).then_some(to)
    }

    /// Returns the step that was held back, once the finger goes along the slider.
    pub fn follow(&mut self, event: &PointerEvent) -> Option<usize> {
        let Self::Undecided { x, y, step } = *self else { return None };
        let (along, across) = ((event.client_x() - x).abs(), (event.client_y() - y).abs());
        if along.max(across) < DECISIVE {
            return None;
        }
        *self = if along > across { Self::Sliding } else { Self::Scrolling };
        step.filter(|_| along > across)
    }

    /// Returns the step that was held back, if it was a tap.
    pub fn lift(&mut self) -> Option<usize> {
        let Self::Undecided { step, .. } = *self else { return None };
        *self = Self::Sliding;
        step
    }

    /// The browser has taken the gesture for a scroll.
    pub fn cancel(&mut self) {
        if *self != Self::Sliding {
            *self = Self::Scrolling;
        }
    }
}
