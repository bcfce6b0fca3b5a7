<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book SYSTEM "book.dtd">
<book>
  <section>
    <title>Leaves</title>
    <section><title>Green</title><p>Not oxidised.</p></section>
    <section><title>Black</title></section>
  </section>
  <section><title>Water</title></section>
</book>
