## 工程の内容

step-unnamed = 工具 { $tool }
step-skipped = 未検証：{ $reason }
fact-feature = 形状
fact-operation = 加工
fact-size = 寸法
fact-strategy = 加工方法
fact-tool = 工具
fact-stickout = 突出し
fact-cutting = 切削条件
fact-removed = 除去量
stickout-of = { $has }（必要 { $needs }）
feed-and-speed = 送り { $feed }、回転 { $rpm } rpm

## 工具

phrase-flat-end-mill = フラットエンドミル
phrase-ball-end-mill = ボールエンドミル
phrase-bull-nose-end-mill = ラジアスエンドミル
phrase-tapered-end-mill = テーパエンドミル
phrase-vee-cutter = V カッタ
phrase-drill = ドリル
phrase-t-slot-cutter = T スロットカッタ
phrase-dovetail-cutter = アリ溝カッタ
phrase-lollipop-cutter = ロリポップカッタ
phrase-form-cutter = 総形カッタ

## 形状

phrase-planar-face = 平面
phrase-closed-pocket = 閉じたポケット
phrase-open-pocket = 開いたポケット
phrase-slot = 溝
phrase-step = 段差
phrase-round-hole = 丸穴
phrase-boss = ボス
phrase-outside-profile = 外形
phrase-spherical-cap = 球面
phrase-rounded-end = 丸い端部
phrase-thread = ねじ
phrase-compound-feature = 複合形状
phrase-counterbored-hole = 座ぐり穴
phrase-countersunk-hole = 皿穴
phrase-circular-pattern = 円形配列
phrase-rectangular-pattern = 格子配列
phrase-pattern = 配列
phrase-chamfer = 面取り
phrase-edge-round = 角の丸め
phrase-shape-profile = 輪郭形状
phrase-region = 領域

## 寸法

phrase-length = 長さ
phrase-width = 幅
phrase-depth = 深さ
phrase-diameter = 直径
phrase-radius = 半径
phrase-pitch = ピッチ
phrase-depth-of-cut = 軸方向切込み
phrase-width-of-cut = 径方向切込み
phrase-side-allowance = 側面の仕上げ代
phrase-bottom-allowance = 底面の仕上げ代

## 加工

phrase-rough-milling-of-a-plane = 平面の荒加工
phrase-finish-milling-of-a-plane = 平面の仕上げ加工
phrase-rough-milling-of-sides = 側面の荒加工
phrase-finish-milling-of-sides = 側面の仕上げ加工
phrase-rough-milling-of-bottom-and-sides = 底面と側面の荒加工
phrase-finish-milling-of-bottom-and-sides = 底面と側面の仕上げ加工
phrase-free-form-milling = 自由曲面加工
phrase-drilling = 穴あけ
phrase-peck-drilling = ステップ穴あけ
phrase-centre-drilling = センタ穴あけ
phrase-countersinking = 皿もみ
phrase-reaming = リーマ加工
phrase-boring = 中ぐり
phrase-back-boring = バックボーリング
phrase-tapping = タップ加工
phrase-thread-drilling = ねじ穴加工
phrase-rapid-movement = 早送り移動
phrase-tool-change = 工具交換
phrase-probing = 計測

## 加工方法

phrase-one-way-strokes = 一方向
phrase-zigzag = 往復
phrase-contour-parallel = 輪郭オフセット
phrase-spiral = 渦巻き
phrase-zigzag--then-the-walls = 往復のあと壁面
phrase-the-walls--then-zigzag = 壁面のあと往復
phrase-along-the-centre-line = 中心線沿い
phrase-climb = ダウンカット
phrase-conventional = アップカット
phrase-straight-plunge = 垂直進入
phrase-ramp-entry = ランプ進入
phrase-zigzag-entry = ジグザグ進入
phrase-helical-entry = ヘリカル進入
phrase-angled-approach = 斜めアプローチ
phrase-tangent-approach = 接線アプローチ
phrase-approach-along-a-path = 経路指定アプローチ
phrase-explicit-toolpath = 指定された工具経路
phrase-repeated-at-several-places = 複数箇所で繰り返し

## 注記の見出し

phrase-assumed-feed = 送り速度を仮定しました
phrase-assumed-length-offset = 工具長補正を仮定しました
phrase-assumed-machine = 機械を自動で選びました
phrase-assumed-mounting = ワークの取付け方を仮定しました
phrase-assumed-offset = ワーク座標系を仮定しました
phrase-assumed-pitch = 計算ピッチを自動で決めました
phrase-assumed-radius-offset = 工具径補正を仮定しました
phrase-assumed-reading = あいまいな記述の解釈を仮定しました
phrase-assumed-speed = 回転速度を仮定しました
phrase-assumed-start = 開始位置を仮定しました
phrase-assumed-stock = 素材を仮定しました
phrase-assumed-tool = 工具を仮定しました
phrase-assumed-tool-change = 工具交換を仮定しました
phrase-assumed-tool-number = 工具番号を仮定しました
phrase-assumed-tool-size = 工具の寸法を仮定しました
phrase-assumed-units = 単位を仮定しました
phrase-no-machine = 適した機械がないため、ストロークと機械干渉は未検証です
