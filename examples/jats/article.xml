<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE article SYSTEM "JATS-archivearticle1-3-mathml3.dtd">
<article>
  <front>
    <article-meta>
      <title-group><article-title>Steeping <italic>Camellia sinensis</italic></article-title></title-group>
      <abstract><p>An invented article, with one of each thing that the renderer handles.</p></abstract>
    </article-meta>
  </front>
  <body>
    <sec id="method">
      <label>1</label>
      <title>Method</title>
      <p>We followed <xref ref-type="bibr" rid="r1">the standard</xref>, in H<sub>2</sub>O:
        <list list-type="order"><list-item><p>Boil.</p></list-item><list-item><p>Wait.</p></list-item></list>
      </p>
      <sec id="times">
        <title>Times</title>
        <table-wrap id="t1">
          <label>Table 1</label>
          <caption><p>Minutes, by leaf.</p></caption>
          <table>
            <thead><tr><th>Leaf</th><th>Minutes</th></tr></thead>
            <tbody><tr><td><bold>Green</bold></td><td>2</td></tr></tbody>
          </table>
        </table-wrap>
        <p>See also <ext-link xlink:href="https://example.org/tea">the data</ext-link>.</p>
      </sec>
    </sec>
  </body>
  <back>
    <ref-list>
      <ref id="r1"><element-citation><source>A standard for tea</source><year>2026</year></element-citation></ref>
    </ref-list>
  </back>
</article>
