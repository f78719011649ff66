## 判定

verdict-clear = 問題は見つかりません
verdict-warnings = 干渉なし、注意 { $count } 件
verdict-incomplete = 未検証の箇所が { $count } 件
verdict-unsafe = 危険：問題 { $count } 件
nothing-cut = このプログラムは素材を削っていません。
assumed = 仮定した項目：{ $list }
assumed-stock = 素材
assumed-tools = 工具 { $tools }
assumed-tool-sizes = 工具長・ホルダ
assumed-machine = 機械
assumed-holding = ワークの保持方法
assumed-units = ミリ単位
assumed-rapids = 直線補間型の早送り
assumed-cycle-return = 固定サイクルの G99
list-separator = 、

## 物体と場所

body-cutter = T{ $tool } の刃部
body-shank = T{ $tool } のシャンク
body-holder = T{ $tool } のホルダ
body-attachment = T{ $tool } のアタッチメント
body-part = 機械の「{ $name }」
body-stock = ワーク
body-fixture = 治具「{ $name }」
body-fixture-number = 治具 { $number }
body-vice = バイス
place-line = { $line } 行目
place-job = ジョブ全体

## 指摘の種類ごとの見出し、内容、対策

remedy = 対策：{ $remedy }
rapid-into-stock = 早送りでワークに衝突
rapid-into-stock-what = { $first }が早送りのまま{ $second }に突っ込みます。
rapid-into-stock-remedy = この移動の前に工具を逃がすか、切削送りに変えてください。
assumed-stock-remedy = 素材は仮定したものです。まず実際の素材を指定してください。{ $remedy }
spindle-stopped = 主軸停止のまま切削
spindle-stopped-what = 主軸が止まったまま、{ $first }が{ $second }に切り込みます。
spindle-stopped-remedy = この移動の前に、回転速度を指定して主軸を起動してください。
shank-collision = シャンクがワークに干渉
shank-collision-what = 刃より上で、{ $first }が{ $second }に当たります。
shank-collision-remedy = 刃長の長い工具を使うか、切込みを浅くしてください。
flute-remedy = 刃長が { $flute } より長い工具を使うか、切込みを浅くしてください。
holder-collision = ホルダがワークに干渉
holder-collision-what = { $first }が{ $second }に衝突します。
holder-collision-remedy = 突出しを長くするか、細いホルダを使ってください。
stickout-remedy = 突出しを { $now } から { $needed } 以上にするか、細いホルダを使ってください。
fixture-collision = 治具に干渉
fixture-collision-what = { $first }が{ $second }に衝突します。
fixture-collision-remedy = 治具を避ける経路にする（固定サイクルでは G98）か、治具を移してください。
machine-collision = 機械に干渉
machine-collision-what = { $first }が{ $second }に衝突します。
machine-collision-remedy = この行の座標を確認してください。工具を長くするかワークをかさ上げすると余裕ができます。
near-miss = ニアミス
near-miss-what = { $first }が{ $second }に接近します。
near-miss-remedy = すき間を広げるか、初品加工でこの動きに注意してください。
overtravel = オーバートラベル
overtravel-limit = { $axis } 軸がストローク端 { $limit } を { $excess } 超えます。
overtravel-limit-remedy = この行の座標を確認するか、ワークの取付け位置を変えてください。
overtravel-g53-remedy = この移動は機械座標(G53)で指令されており、この機械の { $axis } 軸の範囲は { $low } から { $high } です。値の符号を確認するか、プログラムが想定する機械を選んでください。
overtravel-missing-axis = プログラムは { $axis } 軸を回しますが、この機械にはその軸がありません。
overtravel-direction = この機械は工具を ({ $direction }) の向きにできません。
overtravel-position = この姿勢では直進軸が同一平面に並び、指令点に届きません。
overtravel-remedy = 必要な軸を備えた機械で加工してください。
gouge = 製品への食い込み
gouge-what = 工具が目標形状に { $depth } 食い込みます。
gouge-remedy = この行の深さと、工具径・工具長を確認してください。
short-blank = 素材の寸法不足
short-blank-what = 加工前から、目標形状が素材より { $depth } はみ出しています。
short-blank-remedy = 大きい素材を使うか、素材と目標形状の位置を確認してください。
overload = 過負荷
overload-what = T{ $tool } の除去率は { $rate } で、上限は { $limit } です。
overload-force = T{ $tool } の切削力は { $value } で、上限は { $limit } です。
overload-power = T{ $tool } の所要動力は { $value } で、主軸の上限は { $limit } です。
overload-depth = T{ $tool } の軸方向切込みは { $value } で、上限は { $limit } です。
overload-width = T{ $tool } の径方向切込みは { $value } で、上限は { $limit } です。
overload-passes-remedy = 切削を複数のパスに分けてください。
overload-remedy = 送りを { $percent }% 以下に下げるか、切込みを減らしてください。
tool-misuse = 工具の誤用
misuse-drill = ドリル T{ $tool } が、先端部より深い位置で横方向に送られます。
misuse-drill-remedy = この移動の前にドリルを抜くか、エンドミルを使ってください。
misuse-tap = タップ T{ $tool } が下穴のない部分に入ります。
misuse-tap-remedy = 同じ位置に、ねじより深い下穴を先にあけてください。
misuse-backwards = 主軸が逆転したまま T{ $tool } が切削します。
misuse-backwards-remedy = 左刃の工具でなければ、M3 で主軸を起動してください。
misuse-speed = T{ $tool } の回転速度が、主軸の上限 { $limit } rpm を超えています。
misuse-speed-remedy = 回転速度を下げ、送りもそれに合わせて下げてください。

wrong-length-offset = 工具長補正の誤り
wrong-length-offset-what = 別の工具の工具長補正が使われています：{ $cause }
wrong-length-offset-remedy = G43 に、この工具の長さを入れた H 番号を指定してください。

doubtful = 動作が不確か
doubtful-what = 実機の動作がシミュレーションと異なるおそれがあります：{ $cause }
doubtful-remedy = プログラムを修正するか、足りない情報をジョブに指定してください。それまでは干渉を見落とすおそれがあります。

unchecked = 未検証
unchecked-what = プログラムの一部をシミュレーションできませんでした：{ $cause }
unchecked-remedy = プログラムを修正するか、別の方法で確認してください。以降の結果も正しくないおそれがあります。
