package io.fanstore.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules for quotes, headers, keys and kinds of file, on files other than the cases. */
class GuessingTest {
    private static Imported read(String name, String text, String options) {
        return Imported.file(
                name,
                text.translateEscapes().replace('\'', '"'),
                options == null ? new String[0] : options.split(" +"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.tsv   | id\\ta\\n1\\t'x\\n2\\ty\\n                    |                  | 2 | plain text
            a.txt   | id\\ta\\tb\\n1\\t'x\\ty'\\n                   |                  | 1 | plain text
            a.tsv   | id\\ta\\tb\\n1\\t'x\\t1\\n2\\n3\\ty'\\t3\\n   |                  | 3 | plain text
            a.tsv   | 'Title\\nid\\ta\\n1\\tx\\n                    |                  | 1 | line 2 for the header
            a.tsv   | id\\ta\\n1\\t'Heroes'\\n                      |                  | 1 | dropping the quotes
            a.csv   | id,a\\n1,'12 Main St\\nSpringfield, IL'\\n    |                  | 1 | --quotes none
            a.csv   | Stock\\n\\nfruit;n\\npear;1,5\\npear;2,5\\n   | --generate-keys  | 2 | line 3 for the header
            a.csv   | fruit,colour\\npear,green\\n                  | --generate-keys  | 1 | --no-header
            a.csv   | p1,unknown,3\\np2,5,4\\n                      | --generate-keys  | 1 | --no-header
            a.tsv   | id\\ta\\tb\\n1\\t'x\\t1\\n2\\ty'\\n           |                  | 2 | taking quotes for plain text
            a.tsv   | id\\ta\\tb\\n1\\t'x\\n2\\t5'\\n3\\tx\\ty\\n   |                  | 3 | taking quotes for plain text
            a.tsv   | id\\ta\\n1\\t'open\\n2\\n3'\\n                 |                  | 1 | to enclose one cell
            a.csv   | year,2024\\nshop,year,n\\nx,1,2\\n    | --key shop --key year    | 1 | line 2 for the header
            a.csv   | tags\\na;b\\nc;d;e\\nf;g\\n              | --generate-keys  | 3 | each line for one cell
            a.txt   | sizes\\n1;2\\n3;4\\n                     | --generate-keys  | 2 | each line for one cell
            a.csv   | Stock\\nfruit;n\\npear;1\\n              | --generate-keys  | 1 | line 2 for the header
            a.csv   | Our stock\\nfruit,colour\\npear,green\\n | --generate-keys  | 1 | line 2 for the header
            a.csv   | fruit,weight\\n,kg\\npear,1.5\\n         | --generate-keys  | 2 | line 2 looks like units
            a.csv   | shop,sold,\\n,q1,q2\\nnorth,1,2\\n       | --generate-keys  | 2 | --skip-line 2
            a.csv   | a,b\\n1/2,3\\n                                | --key a --key b  | 1 | holds a /
            """)
    void aGuessIsAnnounced(String name, String text, String options, int records, String notice) {
        Imported imported = read(name, text, options);

        assertThat(imported.records).hasSize(records);
        assertThat(imported.notices).anyMatch(message -> message.contains(notice));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.csv   | id,a,a,a 2\\n1,x,y,z\\n                 |                           | {'id':'1','a':'x','a 3':'y','a 2':'z'}
            a.csv   | id,a\\n1,'x\\n# kept'\\n# it's out\\n   | --comment #               | {'id':'1','a':'x\\n# kept'}
            a.csv   | land,2020,2021\\nno,1,2\\n              | --generate-keys           | {'land':'no','2020':'1','2021':'2'}
            a.csv   | tags\\na;b\\n                         | --generate-keys --delimiter tab | {'tags':'a;b'}
            a.csv   | Stock\\nfruit;colour\\npear;red\\n    | --generate-keys --header-line 2 | {'fruit':'pear','colour':'red'}
            a.csv   | id,a,b,c\\n1,+1,, 2\\n                  | --typed                   | {'id':1,'a':'+1','b':'','c':' 2'}
            a.json  | [['id','a','b'],[1.10,null,{'c':[1]}]]  |                           | {'id':1.10,'a':null,'b':{'c':[1]}}
            a.json  | {'n':1,'v':[['id'],['a']],'z':[2]}      | --records v               | {'id':'a'}
            a.jsonl | ['id','a']\\n['1',true]\\n              |                           | {'id':'1','a':true}
            a.json  | {'n':1,'data':{'all':[{'a':1}]}}        | --generate-keys           | {'a':1}
            a.json  | [{'a':{'b':{'$oid':'x'}},'c':2}]        | --key a.b --key c         | {'a':{'b':{'$oid':'x'}},'c':2}
            """)
    void aFileGivesItsOneDocument(String name, String text, String options, String document) {
        assertThat(read(name, text, options).documents()).containsExactly(document);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.csv   | p1,pear\\np2,plum\\n                   |                 | give --no-header --key "column 1"
            a.csv   | p1,pear\\np2,plum\\n                   | --generate-keys | looks like data
            a.csv   | tags\\na;b\\nc;d\\n                   | --generate-keys | --header-line 2 if it is the header, or --delimiter tab
            a.csv   | Staff\\nname;city;note\\nAda;Oslo\\nBob;Rome;x\\nCy;Bern;y\\n | --generate-keys | --header-line 2
            a.csv   | tags\\nred\\na;b\\nc;d\\n             |                 | line 3 may be the header
            a.csv   | tags\\na;b\\nc,d;e\\nf;g;h\\ni\\n     | --generate-keys | line 2 may be the header
            a.csv   | full name\\nLi, Bo\\nWu, Al\\n        | --generate-keys | or --delimiter tab
            a.csv   | p1,NA,3\\np2,5,4\\n                    | --generate-keys | looks like data
            a.csv   | p1,-,3\\np2,5,4\\n                     |                 | give --no-header --key "column 1"
            a.csv   | ada,2019,2020\\nbob,2001,2007\\n       | --generate-keys | looks like data
            a.csv   | Who,,Sold\\nid,name,n\\na,Ada,1\\n       |                 | give --header-line 2
            a.csv   | n,sku\\n1,a\\n1,b\\n                   |                 | give --key sku (unique in the first 2 records)
            a.csv   | shop,year\\na,1\\na,2\\nb,1\\n         |                 | give --key shop --key year
            a.csv   | a,n\\nx,1\\nx,1\\n                     |                 | give --generate-keys
            a.json  | [{'p':{'c':1,'d':1}},{'p':{'c':2}}]    |                 | --key p.c
            a.csv   | id,a,b\\n1,'x,1\\n2,y',2\\n            |                 | --quotes standard
            a.csv   | id,a,b\\n1,'x,y',1\\n2,',4\\n3,',5\\n  |                 | lines 3 and 4
            a.csv   | id,a\\n1,x\\n                          | --skip-line 3   | no line 3 to skip
            a.csv   | id,a\\n1,'x\\ny'\\n                    | --skip-line 3   | inside a quoted cell
            a.tsv   | id\\ta\\n1\\t'x\\ny'\\n2\\t'cut\\n     |                 | never closed
            a.json  | [['id'],['a']] [['b']]                 |                 | more JSON after
            a.json  | [['id'],['a']                          |                 | ends in the middle
            a.json  | [{'id':1}]                             | --no-header     | JSON objects
            -       | people:\\n  - id: a\\n                 | --generate-keys | this is YAML
            a.json  | <rows>\\n<row/></rows>                 |                 | this is XML
            -       | BZh91AY&SY                             |                 | this is a bzip2 file
            """)
    void aRefusalSaysWhatWouldWork(String name, String text, String options, String message) {
        assertThatThrownBy(() -> read(name, text, options))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aKeyOfLettersAboveKeysOfDigitsIsNoUnit() {
        assertThat(Imported.file("a.csv", "id,name\nada,A\n007,B\n").notices).isEmpty();
    }

    @Test
    void aMarkdownFenceIsNotTheNameOfAColumn() {
        assertThat(Imported.file("-", "```csv\nfruit,colour\npear,green\n```\n", "--generate-keys")
                        .documents())
                .containsExactly("{'fruit':'pear','colour':'green'}");
    }

    @Test
    void aQuoteOrATextFarDownTheFileCountsForAllOfIt() {
        String rows = IntStream.range(0, 1200)
                .mapToObj(i -> i + "\t" + i + "\t" + "x".repeat(1000) + "\n")
                .collect(joining());

        Imported imported =
                Imported.file("a.tsv", "id\tn\ta\n-1\t1\t\"q\"\n" + rows + "-2\tmany\t\"Blue\" Monday\n", "--typed");

        assertThat(imported.records).hasSize(1202).containsEntry("-1", "{\"id\":-1,\"n\":\"1\",\"a\":\"\\\"q\\\"\"}");
    }
}
