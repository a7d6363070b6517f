<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Rājanīti (sample)</title>
        <author>sandhi-index</author>
      </titleStmt>
      <publicationStmt>
        <p>Part of sandhi-index, under its licence.</p>
      </publicationStmt>
      <sourceDesc>
        <p>Composed by a language model to show the search. It is no historical text: do not cite it.</p>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text xml:lang="sa-Latn">
    <body>
      <div>
        <p n="1.1">atha rājadharmaṃ vyākhyāsyāmaḥ |</p>
        <p n="1.2">prajānāṃ pālanam eva rājñaḥ paramo dharmaḥ |</p>
        <p n="1.3">yatra dharmas tatra samṛddhir yatrādharmas tatrāsamṛddhiḥ |</p>
        <p n="1.4">rājā prajāḥ putrān iva paśyet prajāś ca rājānaṃ pitaram iva |</p>
        <p n="1.5">rājñā rakṣito dharmo rāṣṭraṃ vardhayati |</p>
        <p n="1.6">dhārmike rājani kāle varṣati parjanyaḥ sasyasamṛddhiś ca jāyate |</p>
        <p n="1.7">rājñe ṣaṣṭhaṃ bhāgaṃ dattvā kṛṣīvalāḥ sukhaṃ svapanti |</p>
        <p n="1.8">he rājan na kośenaiva samṛddhir bhavati kiṃ tu prajānām anurāgeṇa |</p>
        <p n="1.9">pūrvai rājabhir yo mārgaḥ sevitas tam eva rājaputro 'nugacchet |</p>
        <p n="1.10">rājñāṃ hi vinayo bhūṣaṇam avinayas tu vināśahetuḥ |</p>
        <p n="1.11">ye rājāno vṛddhāñ chuśrūṣante teṣāṃ samṛddhir na hīyate |</p>
        <p n="1.12">tasmād dharma eva rājyasya mūlam ity ācāryāḥ |</p>
      </div>
      <div>
        <p n="2.1">athātaḥ samṛddher hetūn vakṣyāmaḥ |</p>
        <p n="2.2">kṛṣir gorakṣā vāṇijyaṃ ceti tisro vṛttayaḥ |</p>
        <p n="2.3">udyamāt samṛddhir ālasyāc ca dāridryam |</p>
        <p n="2.4">yasmin deśe nadyo vahanti tasminn eva dhānyasamṛddhir dṛśyate |</p>
        <p n="2.5">taḍāgān kūpāṃś ca khānayed rājā mārgeṣu ca vṛkṣān ropayet |</p>
        <p n="2.6">yady api kośo riktas tathāpy anyāyena karaṃ na gṛhṇīyāt |</p>
        <p n="2.7">yā samṛddhī rājānam eva bhajate na prajāḥ sā na ciraṃ tiṣṭhati |</p>
        <p n="2.8">vaṇijāṃ satyavacanam eva dharmas tena hi teṣāṃ samṛddhis tiṣṭhati |</p>
        <p n="2.9">durbhikṣe rājā svakoṣṭhāgārād annaṃ vibhajet |</p>
        <p n="2.10">dānena samṛddhiḥ śobhate kṣamayā ca balam |</p>
        <p n="2.11">samṛddhāv api na mādyed vipattāv api na viṣīdet |</p>
        <p n="2.12">evaṃ vartamānasya rājño rāṣṭre sarvasamṛddhir edhate |</p>
      </div>
      <div>
        <p n="3.1">atha mantriṇāṃ dharmaḥ |</p>
        <p n="3.2">mantrī rājñe hitam eva brūyān na tu kevalaṃ priyam |</p>
        <p n="3.3">bahuṣu karṇeṣu gato mantro na tiṣṭhatīti dvāv eva mantrayetām |</p>
        <p n="3.4">dūto 'nyeṣu rājasu svāmino vacanaṃ yathoktaṃ nivedayet |</p>
        <p n="3.5">yadā dvau rājānau vivadete tadobhayor api prajāḥ kliśyante |</p>
        <p n="3.6">sāmnaiva yat sidhyati tan na daṇḍena sādhayet |</p>
        <p n="3.7">sabhāyāṃ dharmaś cārthaś ca yadi virudhyete tarhi dharmo 'nusartavyaḥ |</p>
        <p n="3.8">ekam eva pakṣaṃ śrutvā vivādaṃ na nirṇayet |</p>
        <p n="3.9">kaścid rājā maharṣim apṛcchat kuto me rāṣṭre 'samṛddhir iti |</p>
        <p n="3.10">sa uvāca mahārāja tvayi supte dharmo 'pi svapitīti |</p>
        <p n="3.11">tac chrutvā sa rājotthāya svayam eva grāmān apaśyat |</p>
        <p n="3.12">tataḥ prabhṛti tasyāsamṛddhir anaśyat samṛddhiś cāvardhata |</p>
      </div>
    </body>
  </text>
</TEI>
