<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mailbox SYSTEM "mail.dtd">
<mailbox owner="ada@example.org">
  <message id="m1" priority="high">
    <from>lin@example.org</from>
    <to>ada@example.org</to>
    <subject>Proofs</subject>
    <body><p>The proofs are due on <em>Friday</em>.</p></body>
  </message>
  <message id="m2">
    <from>prizes@lottery.example</from>
    <to>ada@example.org</to>
    <body><p>You are a <em>WINNER</em>!</p></body>
  </message>
  <message id="m3" reply-to="m1">
    <from>sam@example.org</from>
    <to>lin@example.org</to>
    <cc>ada@example.org</cc>
    <subject>Re: Proofs</subject>
    <body><p><quote>due on <em>Friday</em></quote> Which one?</p></body>
  </message>
</mailbox>
