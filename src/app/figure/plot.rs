//! The canvas, with the crosshair and the zoom's selection laid over it.

use leptos::html;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

use super::Chart;
use super::canvas::Canvas;
use super::pad::{MapPad, SketchPad};
use super::toolbar::{zoom_by, zoom_to};
use crate::app::dom;
use crate::app::lean::Show;
use crate::app::state::State;
use crate::chart::theme::Theme;
use crate::chart::{self, Frame};
use crate::report::{Axis, Figure, Shape};
use crate::view::guess::Cover;

/// A drag shorter than this, in pixels, is a click.
const SHORTEST_DRAG: f64 = 8.0;

/// A plot's two layers, and what they were last drawn for.
struct Drawn {
    size: (f64, f64, f64),
    backdrop: Canvas,
    data: Canvas,
    /// The flag is set for a map.
    axes: Option<(Axis, Axis, bool, Theme)>,
}

/// The canvas's size and the screen's density, kept up to date without measuring at each draw.
fn watch_size(canvas: NodeRef<html::Canvas>) -> RwSignal<(f64, f64, f64)> {
    let size = RwSignal::new((0.0, 0.0, 1.0));
    let measure = move || {
        if let Some(canvas) = canvas.try_get_untracked().flatten() {
            let now =
                (f64::from(canvas.client_width()), f64::from(canvas.client_height()), window().device_pixel_ratio());
            size.try_maybe_update(|size| (std::mem::replace(size, now) != now, ()));
        }
    };
    let observe = dom::resize_observer(measure);
    canvas.on_load(move |canvas| observe(&canvas));
    // Moving to a projector changes the density, and perhaps not the size.
    let listener = window_event_listener(leptos::ev::resize, move |_| measure());
    on_cleanup(move || listener.remove());
    size
}

/// A map's point, from 0 to 1 across and up.
fn place_of_point(figure: &Figure) -> (f64, f64) {
    let point = figure.field.as_ref().and_then(|field| field.point);
    point.map_or((0.0, 0.0), |(x, y)| (figure.x.place(x), figure.y.place(y)))
}

#[component]
pub(super) fn Plot(chart: Chart) -> impl IntoView {
    let state = State::get();
    let Chart { figure, parts, frame, pointer, crosshair } = chart;
    let canvas = NodeRef::<html::Canvas>::new();
    let size = watch_size(canvas);
    let backdrop = NodeRef::<html::Canvas>::new();
    // The axes are drawn again only when they change.
    Effect::new(move |drawn: Option<Option<Drawn>>| {
        let (figure, size, theme) = (figure.get(), size.get(), state.theme.get());
        let (width, height, density) = size;
        let layer = |element: NodeRef<html::Canvas>| {
            Canvas::new(&element.get().filter(|_| width > 0.0)?, (width, height), density)
        };
        let mut drawn = match drawn.flatten().filter(|drawn| drawn.size == size) {
            Some(drawn) => drawn,
            None => Drawn { size, backdrop: layer(backdrop)?, data: layer(canvas)?, axes: None },
        };
        let axes = Some((figure.x.clone(), figure.y.clone(), figure.field.is_some(), theme));
        if drawn.axes != axes {
            let area = Frame { left: 0.0, top: 0.0, right: width, bottom: height };
            let plot_area = chart::draw_axes(&mut drawn.backdrop.cleared(theme), &figure, area);
            frame.maybe_update(|frame| std::mem::replace(frame, plot_area) != plot_area);
        }
        chart::draw_data(&mut drawn.data.cleared(theme), &figure, frame.get_untracked());
        Some(Drawn { axes, ..drawn })
    });

    // Where a drag began and where it is, in pixels.
    let drag = RwSignal::new(None::<(f64, f64)>);
    let value_at = move |x: f64| frame.get_untracked().value_at(&figure.read_untracked(), x);
    let pixel = move |event: &PointerEvent| {
        let left = canvas.get_untracked().map_or(0.0, |canvas| canvas.get_bounding_client_rect().left());
        (f64::from(event.client_x()) - left).max(frame.get_untracked().left).min(frame.get_untracked().right)
    };
    let moved = move |event: PointerEvent| {
        pointer.set(Some(value_at(pixel(&event))));
        drag.maybe_update(|drag| drag.as_mut().map(|drag| drag.1 = pixel(&event)).is_some());
    };
    let pressed = move |event: PointerEvent| {
        // A finger reads values; it zooms with the buttons.
        if figure.read_untracked().zoomable && event.pointer_type() != "touch" && event.button() == 0 {
            drag.set(Some((pixel(&event), pixel(&event))));
            _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
        }
        moved(event);
    };
    let released = move |_| {
        if let Some((from, to)) =
            drag.try_update(Option::take).flatten().filter(|(from, to)| (from - to).abs() >= SHORTEST_DRAG)
        {
            zoom_to(state, value_at(from.min(to)), value_at(from.max(to)));
        }
    };
    let unzoom = move || {
        if figure.read_untracked().zoomable {
            state.change(|scenario| scenario.plot.zoom = None);
        }
    };
    let keyed = move |event: KeyboardEvent| {
        let shown = figure.get_untracked();
        let xs: Vec<f64> = shown.xs().into_iter().filter(|x| (shown.x.min..=shown.x.max).contains(x)).collect();
        let from = crosshair.get_untracked().or(shown.cursor).unwrap_or(f64::NEG_INFINITY);
        match event.key().as_str() {
            "ArrowRight" => pointer.set(xs.iter().find(|&&x| x > from).or(xs.last()).copied()),
            "ArrowLeft" => pointer.set(xs.iter().rfind(|&&x| x < from).or(xs.first()).copied()),
            "+" | "=" if shown.zoomable => zoom_by(state, chart, 0.5),
            "-" | "0" => unzoom(),
            "Escape" => pointer.set(None),
            _ => return,
        }
        event.prevent_default();
    };

    let pixels = |value: f64| format!("{value:.1}px");
    let overlay = move || {
        // The figure before the crosshair: an effect misses a change in a memo that it first reaches through another.
        let (figure, frame, x) =
            (figure.get(), frame.get(), crosshair.get().filter(|_| figure.read().field.is_none())?);
        let places = figure
            .visible()
            .filter(|line| line.style.shape != Shape::Area)
            .filter_map(|line| chart.point_of(line))
            .map(|point| frame.at(&figure, &point))
            .filter(|&place| frame.contains(place));
        let dots =
            places.map(|(x, y)| view! { <i class="dot" style:left=pixels(x) style:top=pixels(y)></i> }).collect_view();
        Some(view! {
            <i
                class="crosshair"
                style:left=pixels(frame.x(&figure, x))
                style:top=pixels(frame.top)
                style:height=pixels(frame.bottom - frame.top)
            ></i>
            {dots}
        })
    };
    let selection = move || {
        let ((from, to), frame) = (drag.get()?, frame.get());
        Some(view! {
            <i
                class="selection"
                style:left=pixels(from.min(to))
                style:width=pixels((from - to).abs())
                style:top=pixels(frame.top)
                style:height=pixels(frame.bottom - frame.top)
            ></i>
        })
    };
    let is_map = figure.read_untracked().id == "map";
    let description = parts.pick(|figure| {
        let zoom = if figure.zoomable { ", plus and minus zoom" } else { "" };
        format!("Chart: {}. Arrow keys read values into the legend{zoom}. Its numbers are under Table.", figure.title)
    });
    view! {
        <div class="plot">
            <canvas node_ref=backdrop class="axes" aria-hidden="true"></canvas>
            <canvas
                node_ref=canvas
                tabindex=if is_map { "-1" } else { "0" }
                role="img"
                aria-label=description
                on:pointermove=moved
                on:pointerdown=pressed
                on:pointerup=released
                on:pointerleave=move |_| pointer.set(None)
                on:blur=move |_| pointer.set(None)
                on:pointercancel=move |_| drag.set(None)
                on:dblclick=move |_| unzoom()
                on:keydown=keyed
            ></canvas>
            {overlay}
            {selection}
            {is_map.then(|| view! { <MapPad frame grip=parts.pick(|figure| place_of_point(figure)) /> })}
            <Show when=move || state.cover.get() == Cover::Curve>
                <SketchPad frame />
            </Show>
        </div>
    }
}
