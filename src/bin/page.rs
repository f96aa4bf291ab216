fn main() {
    hitcurve::programs::page();
}
