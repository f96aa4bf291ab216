fn main() {
    hitcurve::programs::worker();
}
