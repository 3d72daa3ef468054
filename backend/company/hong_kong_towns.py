"""The towns and areas of Hong Kong's districts. Model-written, and checked against no map.

One that spans districts, or whose name two places share, is under each, so that it is asked about.
"""

_LISTS = {
    "Central and Western": """
        Central 中環, Admiralty 金鐘, Sheung Wan 上環, Sai Ying Pun 西營盤, Sai Wan 西環,
        Shek Tong Tsui 石塘咀, Kennedy Town 堅尼地城, Mount Davis 摩星嶺, Mid-Levels 半山,
        The Peak 山頂, Lan Kwai Fong 蘭桂坊, Tamar 添馬""",
    "Wan Chai": """
        Causeway Bay 銅鑼灣, Happy Valley 跑馬地, Tai Hang 大坑, Tin Hau 天后, So Kon Po 掃桿埔,
        Jardine's Lookout 渣甸山, Mid-Levels 半山, Admiralty 金鐘, Central Plaza 中環廣場""",
    "Eastern": """
        North Point 北角, Fortress Hill 炮台山, Tin Hau 天后, Braemar Hill 寶馬山,
        Quarry Bay 鰂魚涌, Taikoo Shing 太古城, Tai Koo 太古, Kornhill 康山, Sai Wan Ho 西灣河,
        Shau Kei Wan 筲箕灣, A Kung Ngam 阿公岩, Heng Fa Chuen 杏花邨, Chai Wan 柴灣,
        Siu Sai Wan 小西灣, Lei Yue Mun 鯉魚門""",
    "Southern": """
        Aberdeen 香港仔, Ap Lei Chau 鴨脷洲, Wong Chuk Hang 黃竹坑, Tin Wan 田灣,
        Shek Pai Wan 石排灣, Pok Fu Lam 薄扶林, Cyberport 數碼港, Wah Fu 華富,
        Ocean Park 海洋公園, Shouson Hill 壽臣山, Deep Water Bay 深水灣, Repulse Bay 淺水灣,
        Chung Hom Kok 舂磡角, Stanley 赤柱, Tai Tam 大潭, Shek O 石澳""",
    "Yau Tsim Mong": """
        Tsim Sha Tsui 尖沙咀, TST, Tsim Sha Tsui East 尖東, Jordan 佐敦, Yau Ma Tei 油麻地,
        Mong Kok 旺角, Prince Edward 太子, Tai Kok Tsui 大角咀, King's Park 京士柏,
        West Kowloon 西九龍, Hung Hom 紅磡""",
    "Sham Shui Po": """
        Cheung Sha Wan 長沙灣, Lai Chi Kok 荔枝角, Mei Foo 美孚, Shek Kip Mei 石硤尾,
        Nam Cheong 南昌, So Uk 蘇屋, Yau Yat Tsuen 又一村, Tai Wo Ping 大窩坪,
        Tai Hang Tung 大坑東, Tai Hang Sai 大坑西, Kowloon Tong 九龍塘,
        Stonecutters Island 昂船洲, West Kowloon 西九龍""",
    "Kowloon City": """
        Hung Hom 紅磡, Whampoa 黃埔, To Kwa Wan 土瓜灣, Ma Tau Wai 馬頭圍, Ma Tau Kok 馬頭角,
        Ho Man Tin 何文田, Kai Tak 啟德, Sung Wong Toi 宋皇臺, Kowloon Tong 九龍塘,
        Kowloon Tsai 九龍仔, Beacon Hill 筆架山""",
    "Wong Tai Sin": """
        San Po Kong 新蒲崗, Diamond Hill 鑽石山, Tsz Wan Shan 慈雲山, Lok Fu 樂富,
        Wang Tau Hom 橫頭磡, Chuk Yuen 竹園, Ngau Chi Wan 牛池灣, Choi Hung 彩虹,
        Choi Wan 彩雲, Hammer Hill 斧山""",
    "Kwun Tong": """
        Kowloon Bay 九龍灣, Ngau Tau Kok 牛頭角, Jordan Valley 佐敦谷, Sau Mau Ping 秀茂坪,
        Lam Tin 藍田, Yau Tong 油塘, Cha Kwo Ling 茶果嶺, Lei Yue Mun 鯉魚門, Shun Lee 順利,
        Ping Shek 坪石""",
    "Kwai Tsing": """
        Kwai Chung 葵涌, Tsing Yi 青衣, Kwai Fong 葵芳, Kwai Hing 葵興, Kwai Shing 葵盛,
        Lai King 荔景, Shek Lei 石籬, Shek Yam 石蔭, Tai Wo Hau 大窩口,
        Stonecutters Island 昂船洲""",
    "Tsuen Wan": """
        Chai Wan Kok 柴灣角, Tai Wo Hau 大窩口, Lei Muk Shue 梨木樹, Sheung Kwai Chung 上葵涌,
        Yau Kom Tau 油柑頭, Ting Kau 汀九, Sham Tseng 深井, Tsing Lung Tau 青龍頭, Ma Wan 馬灣,
        Sunny Bay 欣澳, Penny's Bay 竹篙灣, Disneyland 迪士尼樂園, Lantau 大嶼山""",
    "Tuen Mun": """
        So Kwun Wat 掃管笏, Siu Lam 小欖, Tai Lam Chung 大欖涌, Gold Coast 黃金海岸, Lam Tei 藍地,
        Siu Hong 兆康, Fu Tei 虎地, Pillar Point 望后石, Lung Kwu Tan 龍鼓灘,
        Hung Shui Kiu 洪水橋""",
    "Yuen Long": """
        Tin Shui Wai 天水圍, Hung Shui Kiu 洪水橋, Ping Shan 屏山, Ha Tsuen 廈村,
        Lau Fau Shan 流浮山, Long Ping 朗屏, Shap Pat Heung 十八鄉, Kam Tin 錦田, Pat Heung 八鄉,
        Shek Kong 石崗, San Tin 新田, Ngau Tam Mei 牛潭尾, Mai Po 米埔, Lok Ma Chau 落馬洲,
        Fairview Park 錦綉花園""",
    "North": """
        Sheung Shui 上水, Fanling 粉嶺, Luen Wo Hui 聯和墟, Shek Wu Hui 石湖墟, Kwu Tung 古洞,
        Queen's Hill 皇后山, Wo Hop Shek 和合石, Ping Che 坪輋, Ta Kwu Ling 打鼓嶺,
        Man Kam To 文錦渡, Lo Wu 羅湖, Heung Yuen Wai 香園圍, Sha Tau Kok 沙頭角, Luk Keng 鹿頸""",
    "Tai Po": """
        Tai Po Market 大埔墟, Tai Wo 太和, Tai Po Kau 大埔滘, Pak Shek Kok 白石角,
        Science Park 科學園, Lam Tsuen 林村, Hong Lok Yuen 康樂園, Ting Kok 汀角,
        Shuen Wan 船灣, Tai Mei Tuk 大美督, Shap Sze Heung 十四鄉, Sai Kung North 西貢北,
        Tai Hang 泰亨""",
    "Sha Tin": """
        Tai Wai 大圍, Fo Tan 火炭, Ma On Shan 馬鞍山, Shek Mun 石門, Siu Lek Yuen 小瀝源,
        Sha Tin Wai 沙田圍, Yuen Chau Kok 圓洲角, Hin Keng 顯徑, Kau To Shan 九肚山,
        Ma Liu Shui 馬料水, Tai Shui Hang 大水坑, Wu Kai Sha 烏溪沙, Science Park 科學園""",
    "Sai Kung": """
        Tseung Kwan O 將軍澳, TKO, Hang Hau 坑口, Po Lam 寶琳, Tiu Keng Leng 調景嶺,
        LOHAS Park 日出康城, Clear Water Bay 清水灣, Silverstrand 銀線灣, Tai Po Tsai 大埔仔,
        Tseng Lan Shue 井欄樹, Ho Chung 蠔涌, Pak Sha Wan 白沙灣, Pak Tam Chung 北潭涌""",
    "Islands": """
        Lantau 大嶼山, Tung Chung 東涌, Chek Lap Kok 赤鱲角, Airport 機場,
        Hong Kong International Airport 香港國際機場, Siu Ho Wan 小蠔灣, Discovery Bay 愉景灣,
        Mui Wo 梅窩, Pui O 貝澳, Tong Fuk 塘福, Ngong Ping 昂坪, Tai O 大澳, Cheung Chau 長洲,
        Peng Chau 坪洲, Lamma 南丫島, Yung Shue Wan 榕樹灣, Sok Kwu Wan 索罟灣""",
}

TOWNS = {
    district: [name for town in towns.split(",") for name in town.strip().rsplit(" ", 1)]
    for district, towns in _LISTS.items()
}
"""By district: each town's English name, and then its Chinese."""

# Simplified and other forms of these names' characters.
VARIANTS = str.maketrans(
    "环钟营盘坚岭兰马铜锣扫杆广场宝鲗鱼邨鲤鸭黄数码华园寿浅红长硖苏窝启笔岗钻乐横头云"
    "蓝顺兴篱荫树榄围厦乡锦绣联罗颈学沥圆显径乌将军调线栏蚝屿机际贝湧臺繡嘴",
    "環鐘營盤堅嶺蘭馬銅鑼掃桿廣場寶鰂魚村鯉鴨黃數碼華園壽淺紅長硤蘇窩啟筆崗鑽樂橫頭雲"
    "藍順興籬蔭樹欖圍廈鄉錦綉聯羅頸學瀝圓顯徑烏將軍調線欄蠔嶼機際貝涌台綉咀",
)
