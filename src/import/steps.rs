//! A file is read in steps, between which a browser can fetch more of it. A future serves as the coroutine.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// Ends a step.
pub async fn pause() {
    let mut has_paused = false;
    let once = |_: &mut Context| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending };
    std::future::poll_fn(once).await;
}

/// Work that waits for nothing but its own pauses.
pub struct Steps<'a, T>(Pin<Box<dyn Future<Output = T> + 'a>>);

impl<'a, T> Steps<'a, T> {
    pub fn of(work: impl Future<Output = T> + 'a) -> Self {
        Self(Box::pin(work))
    }

    /// The result, if that was the last step.
    pub fn take_one(&mut self) -> Option<T> {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }

    pub fn take_all(mut self) -> T {
        loop {
            if let Some(result) = self.take_one() {
                return result;
            }
        }
    }
}
