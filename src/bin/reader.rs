fn main() {
    hitcurve::programs::reader();
}
