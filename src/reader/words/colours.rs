//! Colours by their names in the main European languages.

use crate::io::text::words;

/// Each CSS colour, and its names with spaces between.
const COLOURS: [(&str, &str); 30] = [
    ("#1a1a1a", "black blk schwarz noir negro nero preto zwart svart sort czarny jet"),
    ("#ffffff", "white wht weiss blanc blanco bianco branco wit vit hvid bialy"),
    ("#f3ecd8", "ecru cream ivory creme crema natural natur offwhite bone chalk crudo"),
    ("#d9c4a0", "beige sand stone oatmeal taupe nude sable arena sabbia bege"),
    ("#c19a6b", "camel tan caramel"),
    ("#6f4a2f", "brown chocolate mocha braun marron brun marrone castanho marrom bruin"),
    ("#8c8f94", "grey gray grau gris grigio cinza cinzento grijs heather slate ash"),
    ("#3c4046", "charcoal anthracite anthrazit graphite antracite"),
    ("#c4c7cc", "silver silber argent plata"),
    ("#1b2a55", "navy nvy marine marino marinho indigo midnight ink dunkelblau"),
    ("#2a63c4", "blue blu blau bleu azul blauw bla cobalt royal niebieski"),
    ("#4a6c96", "denim"),
    ("#8ec5ec", "sky celeste azzurro hellblau ciel"),
    ("#12807e", "teal petrol"),
    ("#3cc6c4", "turquoise aqua turkis turquesa"),
    ("#2e8b46", "green grun vert verde groen gron forest emerald zielony"),
    ("#a4dfc0", "mint menthe menta"),
    ("#9aad8c", "sage"),
    ("#6b7039", "olive oliv oliva moss"),
    ("#a39a68", "khaki kaki caqui"),
    ("#f2d232", "yellow lemon gelb jaune amarillo giallo amarelo geel gul"),
    ("#cfa022", "mustard gold ochre senf moutarde"),
    ("#ee8422", "orange naranja arancione laranja oranje"),
    ("#b0502a", "rust terracotta brick copper"),
    ("#f58070", "coral peach salmon corail"),
    ("#cc2a2a", "red scarlet rot rouge rojo rosso vermelho rood rod czerwony"),
    ("#741c32", "burgundy wine maroon bordeaux burdeos"),
    ("#f2a0bd", "pink blush rose rosa roze fuchsia"),
    ("#6d3c96", "purple violet plum lila viola morado roxo paars"),
    ("#c0a6dc", "lilac lavender mauve"),
];

/// Words that qualify a colour.
const SHADES: &str = "light dark pale deep bright off dusty washed marl melange hell dunkel clair fonce claro oscuro";

/// The CSS colour of the first colour word in a name such as "Dark navy" or "blue2".
pub(crate) fn swatch(name: &str) -> Option<&'static str> {
    let colour_of = |word: &String| {
        let word = word.trim_matches(|c: char| c.is_ascii_digit());
        COLOURS.iter().find(|(_, names)| names.split(' ').any(|name| name == word)).map(|&(colour, _)| colour)
    };
    words(name).iter().find_map(colour_of)
}

/// Whether the name is a colour, with nothing else but shades and numbers. "Green Lane" has a swatch, but is a store.
pub(crate) fn is_colour(name: &str) -> bool {
    let belongs_in_colour = |word: &String| {
        swatch(word).is_some() || word.parse::<u32>().is_ok() || SHADES.split(' ').any(|shade| shade == word)
    };
    swatch(name).is_some() && words(name).iter().all(belongs_in_colour)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn swatches_follow_the_names() {
        assert_eq!(
            ["White", "WEIß", "Navy blue", "c1"].map(swatch),
            [Some("#ffffff"), Some("#ffffff"), Some("#1b2a55"), None]
        );
        assert_eq!(["Dark Green", "001 Black", "Green Lane"].map(is_colour), [true, true, false]);
    }
}
